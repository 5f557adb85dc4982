package io.github.sluicecache.tool.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Launch;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Testbed;
import io.github.sluicecache.Threads;
import io.github.sluicecache.Traces;
import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.learning.FileRecorder;
import io.github.sluicecache.learning.Recorder;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a running admitter, through a file, to the tool. */
class RecordingTest {
  private final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
  private final long[] now = {-5};
  private final LongAdmitter admitter =
      Admitter.builder().capacity(20_000).seed(1).ticker(() -> now[0]).buildLong();

  @TempDir Path directory;

  @AfterEach
  void stop() {
    executor.shutdownNow();
  }

  private static Trace read(Path file) throws IOException {
    return new TraceFileReader(ReaderOptions.DEFAULT, note -> {}).load(file);
  }

  @Test
  void bothRecordersKeepTimesAndDeletes() throws IOException {
    Path saved = directory.resolve("saved.csv");
    Path streamed = directory.resolve("streamed.csv");
    FileRecorder stream = FileRecorder.attach(admitter, 1, streamed, 1 << 20, executor);
    try (stream;
        var memory = Recorder.attach(admitter, 1, 100, executor)) {
      admitter.shouldInsert(7, false, 100);
      now[0] += 1_500_000;
      admitter.shouldKeep(7, true, 200);
      now[0] += 86_400_000_000_000L;
      admitter.invalidated(7);
      memory.save(saved);
    }
    Trace trace = read(streamed);
    assertThat(saved).hasSameTextualContentAs(streamed);
    assertThat(Traces.describe(trace))
        .containsExactly("0 READ 100", "0 WRITE 200", "0 DELETE 4096");
    assertThat(IntStream.range(0, 3).mapToDouble(trace::seconds))
        .containsExactly(0.0, 0.0015, 86_400.0015);
  }

  @Test
  void everyCommandAppliesTheSampleRateAndSaysSo() throws IOException {
    Path file = directory.resolve("some.csv");
    String workload = "zipf,requests=500000,keys=200000,skew=0.7";
    try (var recorder = Recorder.attach(admitter, 0.05, 1_000_000, executor)) {
      new Testbed(20_000).play(admitter, Traces.synthetic(workload));
      recorder.save(file);
    }
    String simulate = "simulate --policy always,adaptive --capacity 20000 --output csv";
    List<Double> whole = Tool.run(simulate, "synthetic:" + workload).numbers("hit_ratio");
    List<Double> sampled = Tool.run(simulate, file).numbers("hit_ratio");
    assertThat(sampled.get(1) - sampled.get(0))
        .isCloseTo(whole.get(1) - whole.get(0), within(0.015));
    assertThat(Tool.run(simulate + " --sample 0.5", file).numbers("sample_rate"))
        .containsOnly(0.025);
    assertThat(Tool.run("optimal --capacity 20000 --output csv", file).column("capacity"))
        .containsOnly("1000");

    for (String command :
        List.of(
            "simulate",
            "optimal",
            "advise --dwpd 100 --rate 100",
            "retain",
            "label --out " + directory.resolve("l"),
            "train --out " + directory.resolve("m"))) {
      Tool run = Tool.run(command + " --capacity 20000", file);
      assertThat(run.code()).as(run.err()).isZero();
      assertThat(run.err()).contains("sample rate 0.05");
    }
    assertThat(Tool.run("simulate", file, "synthetic:zipf").err()).contains("read them apart");
  }

  @Test
  void aRecordingCutShortAtAnyByteReadsUpToItsLastWholeRow() throws IOException {
    byte[] whole = Files.readAllBytes(Path.of("src/test/resources/stored/recording-2.csv"));
    for (int cut = 1; cut < 30; cut++) {
      assertThat(
              read(Files.write(directory.resolve("cut"), Arrays.copyOf(whole, whole.length - cut)))
                  .length())
          .isEqualTo(4);
    }
  }

  @Test
  void aStreamStopsAtItsSizeAndNeverOverwrites() throws Exception {
    Path file = directory.resolve("stream.csv");
    FileRecorder recorder = FileRecorder.attach(admitter, 1, file, 100_000, executor);
    Threads.race(
        4, thread -> IntStream.range(0, 10_000).forEach(key -> admitter.shouldInsert(key, false)));
    recorder.close();

    assertThat(Files.size(file)).isBetween(99_900L, 100_000L);
    assertThat(read(file).length() + recorder.dropped()).isEqualTo(40_000);
    assertThatThrownBy(() -> FileRecorder.attach(admitter, 1, file, 100_000, executor))
        .hasMessageContaining("will not be overwritten");
  }

  @Test
  void aFullDiskStopsTheRecordingAndNotTheService() throws IOException {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.isWritable(full), "there is no device that is always full");
    FileRecorder recorder = FileRecorder.attach(admitter, 1, full, 1 << 20, executor);
    IntStream.range(0, 100).forEach(key -> admitter.shouldInsert(key, false));
    assertThatThrownBy(recorder::close).hasMessageContaining("/dev/full: cannot record");
    assertThat(recorder.dropped()).isEqualTo(100);
  }

  /** Records three million accesses, whose rows are several times its heap. */
  public static final class Marathon {
    public static void main(String[] args) throws Exception {
      ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
      LongAdmitter admitter = Admitter.builder().capacity(1000).policy(Policy.always()).buildLong();
      try (var recorder =
          FileRecorder.attach(admitter, 1, Path.of("long.csv"), Long.MAX_VALUE, executor)) {
        for (int key = 1; key <= 3_000_000; key++) {
          admitter.shouldInsert(key, false);
          if (key % 30_000 == 0) {
            executor.schedule(() -> {}, 12, TimeUnit.MILLISECONDS).get();
          }
        }
        System.out.print(recorder.dropped());
      } finally {
        executor.shutdown();
      }
    }
  }

  @Test
  void aStreamTakesBoundedMemory() throws Exception {
    Launch launch =
        Launch.java(
            directory,
            "-Xmx32m",
            "-cp",
            System.getProperty("java.class.path"),
            Marathon.class.getName());
    assertThat(launch.out()).as(launch.err()).isEqualTo("0");
    assertThat(Files.size(directory.resolve("long.csv"))).isGreaterThan(100_000_000);
  }
}
