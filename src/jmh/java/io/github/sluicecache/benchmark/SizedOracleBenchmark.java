package io.github.sluicecache.benchmark;

import io.github.sluicecache.Shared;
import io.github.sluicecache.Traces;
import io.github.sluicecache.oracle.SizedOracle;
import io.github.sluicecache.trace.Trace;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Times FOO on the reference rows, and PFOO on synthetic traces of growing length. */
public final class SizedOracleBenchmark {
  private SizedOracleBenchmark() {}

  public static void main(String[] args) {
    for (Shared.Row row : Shared.reference("foo.csv")) {
      Trace trace = Shared.trace(row.text("trace"));
      SizedOracle oracle = SizedOracle.ofBytes(row.count("capacity_bytes"));
      double median =
          DoubleStream.generate(() -> Timed.of(() -> oracle.foo(trace)).seconds())
              .limit(5)
              .sorted()
              .toArray()[2];
      var priced =
          Timed.of(
              () ->
                  oracle
                      .withBytePrice(
                          0.5
                              * trace.length()
                              / (double)
                                  IntStream.range(0, trace.length()).mapToLong(trace::bytes).sum())
                      .foo(trace));
      System.out.printf(
          "%-36s %10s bytes: FOO %.2f s (median of 5), the authors' %s s; priced %.2f s, bounds"
              + " %.2f%% apart%n",
          row.text("trace"),
          row.text("capacity_bytes"),
          median,
          row.text("seconds"),
          priced.seconds(),
          100 * (priced.value().upperBound() / priced.value().utility() - 1));
    }
    for (int requests : new int[] {1_000_000, 5_000_000, 10_000_000}) {
      Trace trace = Traces.synthetic("zipf,keys=1000000,max-bytes=1000000,requests=" + requests);
      SizedOracle oracle = SizedOracle.ofBytes(256 << 20);
      var lower = Timed.of(() -> oracle.pfooL(trace));
      var upper = Timed.of(() -> oracle.pfooU(trace, 60_000));
      System.out.printf(
          "%,11d synthetic requests: PFOO-L %.0f hits in %.1f s, PFOO-U %.0f hits in %.1f s%n",
          requests, lower.value(), lower.seconds(), upper.value().utility(), upper.seconds());
    }
  }
}
