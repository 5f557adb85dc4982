package io.github.sluicecache.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.Shared;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;

/**
 * Times the exact solver on every reference row, beside the LEMON peer if its path is given, and
 * measures growth, memory, segments and sampling. Any wrong utility ends the run.
 */
public final class OracleBenchmark {
  private OracleBenchmark() {}

  public static void main(String[] args) throws Exception {
    referenceRows(args.length == 0 ? null : Path.of(args[0]));
    growth();
    memory();
    segments();
    sampling();
  }

  private static CostModel writeBack(double penalty) {
    return CostModel.of(CostMode.WRITE_BACK, penalty);
  }

  private static void referenceRows(Path peer) throws Exception {
    double ours = 0;
    double theirs = 0;
    for (Shared.Row row : Shared.reference("optimum.csv")) {
      Trace trace = Shared.trace(row.text("trace")).slice(0, (int) row.count("requests"));
      var solve =
          Timed.of(
              () ->
                  Oracle.ofEntries(row.count("capacity"))
                      .optimum(trace, writeBack(row.number("write_penalty"))));
      assertThat(solve.value().utility()).isCloseTo(row.number("utility"), within(1e-6));
      double lemon =
          (peer != null && row.text("solved_by").equals("lemon"))
              ? lemonSeconds(peer, trace, row)
              : Double.NaN;
      ours += lemon > 5 ? solve.seconds() : 0;
      theirs += lemon > 5 ? lemon : 0;
      System.out.printf(
          "%-22s %8d accesses, penalty %-4s %6.2f s, LEMON %6.2f s%n",
          row.text("trace"), trace.length(), row.text("write_penalty"), solve.seconds(), lemon);
    }
    System.out.printf(
        "rows where LEMON needs over 5 s: %.2f s against %.1f s, %.0f times faster%n",
        ours, theirs, theirs / ours);
  }

  private static double lemonSeconds(Path peer, Trace trace, Shared.Row row) throws Exception {
    var penalty = new BigDecimal(row.text("write_penalty"));
    BigInteger gain = BigInteger.TEN.pow(penalty.scale());
    BigInteger common = gain.gcd(penalty.unscaledValue());
    Process process =
        new ProcessBuilder(
                peer.toString(),
                row.text("capacity"),
                gain.divide(common).toString(),
                penalty.unscaledValue().divide(common).toString())
            .start();
    try (Writer in = process.outputWriter(UTF_8)) {
      for (int i = 0; i < trace.length(); i++) {
        in.write(trace.key(i) + (trace.operation(i) == Operation.WRITE ? " w\n" : " r\n"));
      }
    }
    String[] answer =
        new String(process.getInputStream().readAllBytes(), UTF_8).strip().split(" ", -1);
    assertThat(Double.parseDouble(answer[0])).isCloseTo(row.number("utility"), within(1e-3));
    return Double.parseDouble(answer[1]);
  }

  /** Times the automatic method on a trace and on its first tenth. */
  private static void growth() {
    for (Shared.Case subject :
        List.of(
            new Shared.Case("orm-night.txt.xz", 700),
            new Shared.Case("arc-oltp.lis.xz", 1000),
            new Shared.Case("w106.txt.xz", 1000),
            new Shared.Case("arc-p3.lis.xz", 7625))) {
      growth(
          subject.name(),
          subject.trace().slice(0, Math.min(2_000_000, subject.trace().length())),
          trace -> Oracle.ofEntries(subject.capacity()).automatic().optimum(trace, writeBack(0.5)));
    }
    var bySize =
        new ItemCosts() {
          @Override
          public double readMissCost(long key, long bytes) {
            return (double) (1 + bytes / 4096);
          }

          @Override
          public double writeHitCost(long key, long bytes) {
            return readMissCost(key, bytes) / 2;
          }
        };
    growth(
        "synthetic, item costs",
        Traces.synthetic("zipf,keys=1000000,max-bytes=1000000,requests=4000000"),
        trace -> Oracle.ofEntries(2000).automatic().optimum(trace, bySize));
  }

  private static void growth(String name, Trace trace, Function<Trace, Optimum> solve) {
    var tenth = Timed.of(() -> solve.apply(trace.slice(0, trace.length() / 10)));
    var whole = Timed.of(() -> solve.apply(trace));
    System.out.printf(
        "%-22s %,9d accesses %5.2f s with bounds %.2f%% apart, a tenth of them %.2f s%n",
        name,
        trace.length(),
        whole.seconds(),
        100 * (whole.value().upperBound() / whole.value().utility() - 1),
        tenth.seconds());
  }

  /** Samples the live heap through a solve, on top of the trace. */
  private static void memory() {
    for (String name : List.of("arc-oltp.lis.xz", "w106.txt.xz")) {
      Trace trace = Shared.trace(name).slice(0, 900_000);
      long before = liveBytes();
      long[] peak = {0};
      double[] sampledAt = {-1};
      Oracle.ofEntries(9000)
          .reporting(
              done -> {
                if (done > sampledAt[0] + 0.1) {
                  sampledAt[0] = done;
                  peak[0] = Math.max(peak[0], liveBytes());
                }
              })
          .optimum(trace, writeBack(0.5));
      System.out.printf("%-22s %d bytes an access%n", name, (peak[0] - before) / trace.length());
    }
  }

  private static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  private static void segments() {
    for (Shared.Case subject : Shared.cases()) {
      if (subject.trace().length() >= 5_000_000) {
        int length = (int) Math.max(300_000, Math.min(2_000_000, 100 * subject.capacity()));
        var solve =
            Timed.of(
                () ->
                    Oracle.ofEntries(subject.capacity())
                        .segmented(length)
                        .optimum(subject.trace(), writeBack(0.5)));
        System.out.printf(
            "%-22s capacity %6d in segments: bounds %.4f%% apart, %.1f s%n",
            subject.name(),
            subject.capacity(),
            100 * (solve.value().upperBound() / solve.value().utility() - 1),
            solve.seconds());
      }
    }
  }

  private static void sampling() {
    for (double rate : new double[] {0.1, 0.01}) {
      var errors =
          Shared.reference("optimum.csv").stream()
              .filter(row -> row.text("solved_by").equals("prototype"))
              .flatMapToDouble(
                  row ->
                      LongStream.range(0, 5)
                          .mapToDouble(
                              seed -> {
                                Trace sample = Shared.trace(row.text("trace")).sample(rate, seed);
                                double utility =
                                    Oracle.ofEntries(Math.round(row.number("capacity") * rate))
                                        .optimum(sample, writeBack(row.number("write_penalty")))
                                        .utility();
                                return 100
                                    * Math.abs(
                                        utility / sample.length()
                                            - row.number("utility") / row.number("requests"));
                              }))
              .summaryStatistics();
      System.out.printf(
          "sampling at %.2f: utility per 100 requests is off by %.2f on average, %.2f at worst%n",
          rate, errors.getAverage(), errors.getMax());
    }
  }
}
