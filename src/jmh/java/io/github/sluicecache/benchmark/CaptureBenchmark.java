package io.github.sluicecache.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Launch;
import io.github.sluicecache.internal.util.Zipf;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Times the whole tool on large synthetic files: reading beside awk, and advising in 1 GB. */
public final class CaptureBenchmark {
  private CaptureBenchmark() {}

  public static void main(String[] args) throws Exception {
    Path directory = Files.createTempDirectory("captures");
    Path file = directory.resolve("trace.csv");
    try {
      write(file, 5_000_000, 1);
      double awk =
          best(
              3,
              directory,
              List.of(
                  "mawk",
                  "-F,",
                  "{ bytes[$4] += $6 } END { for (op in bytes) print op, bytes[op] }",
                  file.toString()));
      double ours =
          best(
              3,
              directory,
              tool("simulate", file.toString(), "--policy=always", "--capacity=10000"));
      System.out.printf("5 million rows: simulate %.2f s, mawk %.2f s%n", ours, awk);

      write(file, 25_000_000, 4);
      System.out.printf(
          "100 million accesses: advise %.0f s%n",
          best(1, directory, tool("advise", file.toString(), "--capacity=4GB", "--dwpd=3")));
    } finally {
      try (Stream<Path> files = Files.list(directory)) {
        for (Path each : files.toList()) {
          Files.delete(each);
        }
      }
      Files.delete(directory);
    }
  }

  /**
   * Writes rows in the MSR format, each of some pages, over 5 million extents of Zipf popularity.
   */
  private static void write(Path file, int rows, int pages) throws IOException {
    var random = new SplittableRandom(1);
    var zipf = new Zipf(5_000_000, 0.9);
    try (var out = new PrintWriter(Files.newBufferedWriter(file))) {
      for (long row = 0; row < rows; row++) {
        out.println(
            128_166_372_000_000_000L
                + row * 40_000
                + ",web,0,"
                + (random.nextInt(5) == 0 ? "Write," : "Read,")
                + 4096L * pages * zipf.next(random)
                + ","
                + 4096 * pages
                + ","
                + random.nextInt(50_000));
      }
    }
  }

  private static List<String> tool(String... arguments) {
    return Stream.concat(
            Stream.of(
                Launch.JAVA,
                "-Xmx1g",
                "-cp",
                System.getProperty("java.class.path"),
                "io.github.sluicecache.cli.Main"),
            Stream.of(arguments))
        .toList();
  }

  private static double best(int runs, Path directory, List<String> command) throws Exception {
    double best = Double.MAX_VALUE;
    for (int run = 0; run < runs; run++) {
      long began = System.nanoTime();
      Launch launch = Launch.of(directory, command);
      best = Math.min(best, (double) (System.nanoTime() - began) / 1e9);
      assertThat(launch.code()).as(launch.err()).isZero();
    }
    return best;
  }
}
