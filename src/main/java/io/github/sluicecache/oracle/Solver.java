package io.github.sluicecache.oracle;

import io.github.sluicecache.oracle.flow.Certificate;
import io.github.sluicecache.oracle.flow.Intervals;
import io.github.sluicecache.oracle.flow.Segments;
import io.github.sluicecache.oracle.flow.Solution;
import io.github.sluicecache.support.Monitor;
import io.github.sluicecache.support.Require;
import java.util.BitSet;
import java.util.function.DoubleConsumer;

/** A capacity and the way to solve for it, which both oracles share. */
record Solver(long capacity, int segmentLength, Monitor monitor) {
  /** The intervals chosen, and how much more the best choice might earn. */
  record Result(BitSet held, double value, double gap) {}

  static Solver whole(long capacity) {
    return new Solver(capacity, Integer.MAX_VALUE, Monitor.SILENT);
  }

  Solver segmented(int length) {
    return new Solver(capacity, (int) Require.atLeast("segment length", length, 2), monitor);
  }

  Solver reporting(DoubleConsumer progress) {
    return new Solver(capacity, segmentLength, new Monitor(Require.present("progress", progress)));
  }

  /** Solves, and checks the answer with code that shares nothing with the solvers. */
  Result solve(Intervals problem) {
    Solution solution = Segments.solve(problem, capacity, segmentLength, monitor);
    double value = problem.value(solution.held());
    double gap = Certificate.upperBound(problem, solution.prices(), capacity) - value;
    boolean mustBeExact = problem.isUnit() && segmentLength >= problem.length();
    if (!Certificate.fits(problem, solution.held(), capacity)
        || (mustBeExact && Math.abs(gap) > 1e-12 * value)) {
      throw new IllegalStateException(
          "the solver's answer failed its check, which is a bug in Sluice");
    }
    return new Result(solution.held(), value, mustBeExact ? 0 : gap);
  }
}
