package io.github.sluicecache.oracle;

import io.github.sluicecache.internal.concurrent.ProgressMonitor;
import io.github.sluicecache.internal.flow.Certificate;
import io.github.sluicecache.internal.flow.Intervals;
import io.github.sluicecache.internal.flow.SegmentedSolver;
import io.github.sluicecache.internal.flow.Solution;
import io.github.sluicecache.internal.util.Require;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.DoubleConsumer;

/** A capacity and the way to solve for it, which both oracles share. */
record Solver(long capacity, int segmentLength, ProgressMonitor monitor) {
  private static final int WHOLE = Integer.MAX_VALUE;
  private static final int AUTOMATIC = 0;

  /** The steps for each access beyond which an exact solve is given up. Most need under 50. */
  private static final int EFFORT = 150;

  /** An exact solve takes about 100 bytes an access, which segments do not. */
  private static final int LONGEST_EXACT = 20_000_000;

  private static final double TOLERANCE = 0.003;

  /** The intervals chosen, and how much more the best choice might earn. */
  record Result(BitSet held, double value, double gap) {}

  static Solver whole(long capacity) {
    return new Solver(capacity, WHOLE, ProgressMonitor.SILENT);
  }

  Solver segmented(int length) {
    return new Solver(capacity, (int) Require.atLeast("segment length", length, 2), monitor);
  }

  Solver automatic() {
    return new Solver(capacity, AUTOMATIC, monitor);
  }

  Solver reporting(DoubleConsumer progress) {
    return new Solver(
        capacity, segmentLength, new ProgressMonitor(Require.present("progress", progress)));
  }

  Result solve(Intervals problem) {
    if (segmentLength != AUTOMATIC) {
      return inSegments(problem, segmentLength, monitor);
    }
    // Each attempt reports over what the last one left.
    double[] done = {0};
    ProgressMonitor attempt =
        new ProgressMonitor(
            share -> {
              done[0] = share;
              monitor.report(share);
            });
    if (problem.length() <= LONGEST_EXACT) {
      Optional<Solution> exact = SegmentedSolver.whole(problem, capacity, EFFORT, attempt);
      if (exact.isPresent()) {
        return checked(problem, exact.get(), /* whole= */ true);
      }
    }
    for (double length = Math.max(8_000, 15.0 * (double) capacity); ; ) {
      Result result = inSegments(problem, (int) length, attempt.part(done[0], (1 + done[0]) / 2));
      if (result.gap <= TOLERANCE * result.value || length >= problem.length()) {
        monitor.report(1);
        return result;
      }
      length *= result.gap > 10 * TOLERANCE * result.value ? 4 : 2;
    }
  }

  private Result inSegments(Intervals problem, int length, ProgressMonitor progress) {
    return checked(
        problem,
        SegmentedSolver.solve(problem, capacity, length, progress),
        length >= problem.length());
  }

  /** Checks an answer with code that shares nothing with the solvers. */
  private Result checked(Intervals problem, Solution solution, boolean whole) {
    double value = problem.value(solution.held());
    double gap = Certificate.upperBound(problem, solution.prices(), capacity) - value;
    boolean mustBeExact = problem.isUnit() && whole;
    if (!Certificate.fits(problem, solution.held(), capacity)
        || (mustBeExact && Math.abs(gap) > 1e-12 * value)) {
      throw new IllegalStateException(
          "the solver's answer failed its check, which is a bug in Sluice");
    }
    return new Result(solution.held(), value, mustBeExact ? 0 : gap);
  }
}
