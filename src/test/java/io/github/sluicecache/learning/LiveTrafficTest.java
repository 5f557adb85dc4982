package io.github.sluicecache.learning;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.Traces;
import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.util.WeightedQueue;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveTrafficTest {
  private static final Trace TRAFFIC = Traces.synthetic("zipf,requests=40000,keys=5000,writes=0.1");

  private final ScheduledExecutorService executor = Executors.newScheduledThreadPool(2);
  private final LongAdmitter admitter = newAdmitter();

  @AfterEach
  void stop() {
    executor.shutdownNow();
  }

  private static LongAdmitter newAdmitter() {
    return Admitter.builder().capacity(400).policy(Policy.fomo()).seed(1).buildLong();
  }

  private static AdmitterStats serve(LongAdmitter admitter) {
    var cache = new WeightedQueue();
    for (int i = 0; i < TRAFFIC.length(); i++) {
      boolean write = TRAFFIC.operation(i) == Operation.WRITE;
      if (cache.touch(TRAFFIC.key(i)) > 0) {
        admitter.shouldKeep(TRAFFIC.key(i), write);
      } else if (admitter.shouldInsert(TRAFFIC.key(i), write)) {
        cache.add(TRAFFIC.key(i), 1);
        cache.trimTo(400);
      }
    }
    return admitter.stats();
  }

  @Test
  void aSavedRecordingReadsBackAsTheTraffic(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("recording.csv");
    try (var recorder = Recorder.attach(admitter, 1, 1 << 20, executor)) {
      serve(admitter);
      recorder.save(file);
    }
    assertThat(Traces.describe(new TraceFileReader(ReaderOptions.DEFAULT, note -> {}).load(file)))
        .isEqualTo(Traces.describe(TRAFFIC));
  }

  @Test
  void samplesWholeKeysAndStopsWhenClosed() {
    var recorder = Recorder.attach(admitter, 0.1, 1 << 20, executor);
    LongStream.range(0, 30_000).forEach(i -> admitter.shouldInsert(i % 10_000, false));
    recorder.close();
    LongStream.range(0, 10_000).forEach(key -> admitter.shouldInsert(key, false));
    Profile sample = Profile.of(recorder.trace());
    assertThat(sample.footprint()).isBetween(900L, 1100L);
    assertThat(sample.requests()).isEqualTo(3 * sample.footprint());
  }

  @Test
  void whatDoesNotFitIsCounted() throws Exception {
    try (var recorder = Recorder.attach(admitter, 1, 100_000, executor)) {
      Threads.race(
          6,
          thread -> LongStream.range(0, 100_000).forEach(key -> admitter.shouldInsert(key, false)));
      assertThat(recorder.trace().length() + recorder.dropped()).isEqualTo(600_000);
      assertThat(recorder.dropped()).isGreaterThanOrEqualTo(500_000);
    }
  }

  @Test
  void aWindowHasLabelsAndAGap() throws Exception {
    var delivered = new CompletableFuture<Window>();
    try (var oracle =
        LiveOracle.attach(admitter, 1, TRAFFIC.length(), executor, delivered::complete)) {
      AdmitterStats stats = serve(admitter);
      Window window = delivered.get(60, TimeUnit.SECONDS);
      assertThat(oracle.dropped()).isZero();
      assertThat(window.achievedUtility())
          .isEqualTo((double) stats.hits() - 0.5 * (double) (stats.admitted() + stats.writeHits()));
      assertThat(window.optimalUtility())
          .isEqualTo(Oracle.ofEntries(400).optimum(TRAFFIC, admitter.costModel()).utility());
      assertThat(window.gap()).isPositive();
      assertThat(window.labels().size()).isBetween(TRAFFIC.length() / 2, TRAFFIC.length() - 400);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aListenerThatThrowsOrStallsChangesNoDecision(boolean stalls) throws Exception {
    var called = new CountDownLatch(1);
    var release = new CompletableFuture<Void>();
    LiveOracle oracle =
        LiveOracle.attach(
            admitter,
            1,
            1000,
            executor,
            window -> {
              called.countDown();
              if (stalls) {
                release.join();
              }
              throw new CancellationException("from the listener");
            });
    LongAdmitter control = newAdmitter();
    assertThat(serve(admitter)).isEqualTo(serve(control));
    assertThat(called.await(60, TimeUnit.SECONDS)).isTrue();
    assertThat(serve(admitter)).isEqualTo(serve(control));
    release.complete(null);
    oracle.close();
  }

  @Test
  void anAccessListenerThatThrowsIsRemoved() {
    var calls = new AtomicInteger();
    admitter.addListener(
        (hash, hit, write, bytes, allowed) -> {
          throw new IllegalStateException("call " + calls.incrementAndGet());
        });
    assertThat(serve(admitter)).isEqualTo(serve(newAdmitter()));
    assertThat(calls).hasValue(1);
  }
}
