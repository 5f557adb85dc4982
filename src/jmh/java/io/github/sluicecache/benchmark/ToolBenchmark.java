package io.github.sluicecache.benchmark;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.SplittableRandom;

/** Times the tool as whole processes, on synthetic traces. It needs the packaged jar. */
public final class ToolBenchmark {
  private static final int ROWS = 2_000_000;
  private static final String SIZED =
      "optimal synthetic:zipf,keys=20000,writes=0.2,max-bytes=4MB,requests=";
  private static final String DUAL = " --capacity 500 --cost-mode dual-cost";

  private ToolBenchmark() {}

  public static void main(String[] args) throws Exception {
    Path folder = Files.createDirectories(Path.of("target", "tool-benchmark"));
    String simulate = "simulate --capacity 10000 --policy always ";
    double plain = seconds("./sluice " + simulate + write(folder, ROWS, "%d,key%d,%s,%d", false));
    report(
        "quoted rows, over plain",
        seconds(
            "./sluice " + simulate + write(folder, ROWS, "\"%d\",\"key%d\",\"%s\",\"%d\"", false)),
        plain);
    report(
        "ISO dates, over plain",
        seconds("./sluice " + simulate + write(folder, ROWS, "%s,key%d,%s,%d", true)),
        plain);

    String small = "simulate --capacity 10 " + write(folder, 100, "%d,key%d,%s,%d", false);
    report(
        "100 rows by the script, over java -jar",
        seconds("./sluice " + small),
        seconds("java -jar target/sluice-cli.jar " + small));

    String advise = "./sluice advise synthetic:zipf,requests=2000000 --capacity 5%";
    report(
        "advise --report, over advise",
        seconds(advise + " --report " + folder.resolve("report.html")),
        seconds(advise));

    double bySize = seconds("./sluice " + SIZED + ROWS + DUAL + " --costs-by-size");
    report(
        "--costs-by-size, over a tenth of the trace",
        bySize,
        seconds("./sluice " + SIZED + ROWS / 10 + DUAL + " --costs-by-size"));
    report("--costs-by-size, over unit costs", bySize, seconds("./sluice " + SIZED + ROWS + DUAL));
  }

  private static Path write(Path folder, int rows, String pattern, boolean dates)
      throws IOException {
    Path file = folder.resolve("trace.csv");
    var random = new SplittableRandom(1);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("time,key,op,size\n");
      for (int i = 0; i < rows; i++) {
        int key = (int) Math.pow(200_000, random.nextDouble());
        long second = 1_741_075_200L + i / 100;
        Object time = dates ? Instant.ofEpochSecond(second, i % 100 * 10_000_000L) : second;
        out.write(
            String.format(
                Locale.ROOT,
                pattern,
                time,
                key,
                i % 10 == 0 ? "set" : "get",
                100 + key * 7919L % 90_000));
        out.write('\n');
      }
    }
    return file;
  }

  /** Returns the fastest of three runs. */
  private static double seconds(String line) throws IOException, InterruptedException {
    double least = Double.MAX_VALUE;
    for (int run = 0; run < 3; run++) {
      long start = System.nanoTime();
      Process process =
          new ProcessBuilder(line.split(" ", -1))
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      if (process.waitFor() != 0) {
        throw new IllegalStateException("failed: " + line);
      }
      least = Math.min(least, (double) (System.nanoTime() - start) / 1e9);
    }
    return least;
  }

  private static void report(String name, double seconds, double other) {
    System.out.printf("%-44s %5.2f s / %5.2f s = %.2f%n", name, seconds, other, seconds / other);
  }
}
