package io.github.sluicecache.internal.host;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code adapters/replay} runs. */
@Command(
    name = "adapters/replay",
    description = "Replays a trace through each host's real disk cache, with and without Sluice.",
    showDefaultValues = true,
    mixinStandardHelpOptions = true)
public final class HostReplay implements Callable<Integer> {
  /** A host, with the simulated cache that is most like it. */
  enum Subject {
    HBASE("hbase", "hbase.HBaseHost", 0.9, Eviction.LRU),
    ALLUXIO("alluxio", "alluxio.AlluxioHost", 1 / 1.05, Eviction.LRU),
    EHCACHE("host", "internal.host.EhcacheHost", 0.5, Eviction.FIFO);

    final String module;
    final String host;
    final double usable;
    final Eviction eviction;

    Subject(String module, String host, double usable, Eviction eviction) {
      this.module = module;
      this.host = "io.github.sluicecache." + host;
      this.usable = usable;
      this.eviction = eviction;
    }

    boolean takesWrites() {
      return this == EHCACHE;
    }
  }

  @Parameters(
      index = "0",
      paramLabel = "TRACE",
      description = "A trace whose format the tool detects. Each key stands for 8 KiB.")
  Path file;

  @Parameters(
      index = "1..*",
      paramLabel = "KEY=VALUE",
      description = "Sluice's settings, such as write-budget=1MB/s.")
  Map<String, String> settings = new LinkedHashMap<>();

  @Option(names = "--hosts", split = ",", description = "The hosts to run.")
  List<Subject> subjects = List.of(Subject.values());

  @Option(names = "--limit", description = "The most accesses to replay.")
  int limit = 100_000;

  @Option(names = "--entries", description = "The caches' nominal size, in values.")
  int entries = 2000;

  @Option(
      names = "--rate",
      description = "Accesses a second, which a budget needs. 0 is as fast as the host goes.")
  double rate;

  @Option(names = "--directory", description = "Where to put the caches.")
  Path parent = Path.of(System.getProperty("java.io.tmpdir"));

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new HostReplay())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, command, unused) -> {
                  System.err.println("replay: " + failure.getMessage());
                  return 1;
                })
            .execute(args));
  }

  @Override
  public Integer call() throws Exception {
    settings.putIfAbsent("seed", "1");
    if (builder(1).buildLong().stats().budgetBalance().isPresent() && rate <= 0) {
      throw new IllegalArgumentException("a budget needs --rate");
    }
    int[] accesses = read();
    System.out.println(
        "| Host | Hit ratio | Simulated | MB written | Simulated |\n"
            + "| --- | --- | --- | --- | --- |");
    for (Subject subject : subjects) {
      long requests =
          IntStream.of(accesses).filter(access -> subject.takesWrites() || access % 2 == 0).count();
      long[] without = run(subject, accesses, false);
      long[] with = run(subject, accesses, true);
      Tally plain = simulate(subject, accesses, false);
      Tally admitted = simulate(subject, accesses, true);
      System.out.printf(
          Locale.ROOT,
          "| %s | %.1f to %.1f | %.1f to %.1f | %.0f to %.0f | %.0f to %.0f |%n",
          Names.of(subject),
          100.0 * (double) without[0] / (double) requests,
          100.0 * (double) with[0] / (double) requests,
          100 * plain.hitRatio(),
          100 * admitted.hitRatio(),
          (double) without[1] / 1e6,
          (double) with[1] / 1e6,
          (double) plain.bytesWritten() / 1e6,
          (double) admitted.bytesWritten() / 1e6);
    }
    return 0;
  }

  /** Numbers the keys from 0. A delete changes its item, as a write does. */
  private int[] read() throws IOException {
    var numbers = new Long2IntOpenHashMap();
    IntStream.Builder accesses = IntStream.builder();
    int[] left = {limit};
    new TraceFileReader(ReaderOptions.DEFAULT, System.err::println)
        .read(
            file,
            (key, operation, bytes, seconds) -> {
              accesses.add(
                  2 * numbers.computeIfAbsent(key, unused -> numbers.size())
                      + (operation == Operation.READ ? 0 : 1));
              return --left[0] > 0;
            });
    return accesses.build().toArray();
  }

  private AdmitterBuilder builder(long items) {
    return Admitter.builder()
        .capacityBytes(items * Host.VALUE_BYTES)
        .itemBytes(Host.VALUE_BYTES)
        .costMode(CostMode.WRITE_THROUGH)
        .configure(settings);
  }

  private Tally simulate(Subject subject, int[] accesses, boolean withSluice) {
    Operation change = subject.takesWrites() ? Operation.WRITE : Operation.DELETE;
    Trace.Builder trace = Trace.builder();
    IntStream.of(accesses)
        .forEach(
            access ->
                trace.add(access / 2, access % 2 == 0 ? Operation.READ : change, Host.VALUE_BYTES));
    long items = (long) (subject.usable * entries);
    AdmitterBuilder admitter =
        withSluice ? builder(items) : Admitter.builder().policy(Policy.always());
    if (withSluice) {
      builder(1).buildLong().maxHitLoss().ifPresent(admitter::maxHitLoss);
    }
    return Simulation.ofBytes(
            admitter,
            subject.eviction,
            items * Host.VALUE_BYTES,
            builder(1).buildLong().costModel())
        .accessesPerSecond(Math.max(1, rate))
        .play(trace.build());
  }

  /** Returns the hits and the bytes written. */
  private long[] run(Subject subject, int[] accesses, boolean withSluice)
      throws IOException, InterruptedException {
    Path target = Path.of(System.getProperty("adapters"), subject.module, "target");
    String classPath =
        String.join(
            File.pathSeparator,
            target.resolve("test-classes").toString(),
            target.resolve("classes").toString(),
            Files.readString(target.resolve("classpath")));
    Path directory = Files.createTempDirectory(parent, "sluice-replay");
    try {
      var bytes = ByteBuffer.allocate(Integer.BYTES * accesses.length);
      bytes.asIntBuffer().put(accesses);
      Files.write(directory.resolve(HostRun.ACCESSES), bytes.array());
      var command =
          new ArrayList<>(
              List.of(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-cp",
                  classPath,
                  HostRun.class.getName(),
                  subject.host,
                  directory.toString(),
                  Integer.toString(entries),
                  Double.toString(withSluice ? rate : 0),
                  withSluice ? "with" : "without"));
      settings.forEach((key, value) -> command.add(key + "=" + value));
      Path log = directory.resolve("log");
      if (new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start()
              .waitFor()
          != 0) {
        throw new IOException(Names.of(subject) + " failed:\n" + Files.readString(log));
      }
      return Stream.of(Files.readString(directory.resolve("result")).split(" ", -1))
          .mapToLong(Long::parseLong)
          .toArray();
    } finally {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path each : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(each);
        }
      }
    }
  }
}
