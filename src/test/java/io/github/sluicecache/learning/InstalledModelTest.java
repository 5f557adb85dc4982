package io.github.sluicecache.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Testbed;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.model.Features;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Record, solve, train and install, on synthetic traffic. */
class InstalledModelTest {
  private static final int WINDOW = 30_000;

  private static final AdmissionModel REFUSES_ALL =
      AdmissionModel.fit(List.of(new Label(0, new Features(false, 0, 0, false), false, false)));

  private static Window firstWindow(LongAdmitter admitter, Testbed cache, Trace trace)
      throws Exception {
    ScheduledExecutorService executor = Executors.newScheduledThreadPool(2);
    var window = new CompletableFuture<Window>();
    try (var oracle = LiveOracle.attach(admitter, 1, WINDOW, executor, window::complete)) {
      cache.play(admitter, trace, 0, WINDOW);
      assertThat(oracle.dropped()).isZero();
      return window.get(1, TimeUnit.MINUTES);
    } finally {
      executor.shutdownNow();
    }
  }

  @ParameterizedTest
  @CsvSource({",WRITE_BACK", ",WRITE_THROUGH", "hits,WRITE_BACK", "byte-hits,WRITE_AROUND"})
  void aCacheOfBytesGetsWindowsAndTakesTheirModel(String objective, CostMode mode)
      throws Exception {
    Trace trace = Traces.synthetic("zipf,requests=200000,keys=10000,writes=0.1,max-bytes=100000");
    AdmitterBuilder builder = Admitter.builder().capacityBytes(5_000_000).costMode(mode).seed(1);
    if (objective != null) {
      builder.configure(Map.of("objective", objective));
    }
    LongAdmitter admitter = builder.buildLong();
    Testbed cache = Testbed.ofBytes(5_000_000);
    Window window = firstWindow(admitter, cache, trace);
    assertThat(window.optimalUtility()).isGreaterThan(Math.max(0, window.achievedUtility()));
    assertThat(window.labels()).anyMatch(Label::hold).anyMatch(label -> !label.hold());

    admitter.setModel(window.train());
    cache.play(admitter, trace, WINDOW, trace.length());
    assertThat(admitter.stats().bytesWritten()).isLessThan(admitter.baselineStats().bytesWritten());
    ToDoubleFunction<AdmitterStats> ratio =
        "hits".equals(objective) ? AdmitterStats::hitRatio : AdmitterStats::byteHitRatio;
    assertThat(ratio.applyAsDouble(admitter.stats()))
        .isGreaterThan(ratio.applyAsDouble(admitter.baselineStats()) - 0.01);
  }

  @Test
  void aModelThatWouldLoseHitsDoesNotDecide() {
    Trace twice =
        Trace.ofReads(LongStream.range(0, 100_000).map(i -> i / 2 - i % 2 * 200).toArray());
    LongAdmitter admitter =
        Admitter.builder().capacity(1000).model(REFUSES_ALL).seed(1).buildLong();

    assertThat(new Testbed(1000).hitRatio(admitter, twice)).isGreaterThan(0.49);
  }

  /** All keys are alike, so no write gains anything once the cache is full. */
  @Test
  void aModelDecidesWhileItDoesBestAndOutlastsAResize() {
    Trace uniform = Traces.synthetic("zipf,requests=200000,keys=1500,skew=0");
    LongAdmitter admitter = Admitter.builder().capacity(1000).writePenalty(0.5).seed(1).buildLong();
    var cache = new Testbed(1000);
    cache.play(admitter, uniform, 0, 20_000);
    assertThat(admitter.stats().leader()).isNotEqualTo("model");

    admitter.setModel(REFUSES_ALL);
    admitter.setCapacity(999);
    int led = 0;
    for (int from = 20_000; from < uniform.length(); from += 1000) {
      cache.play(admitter, uniform, from, from + 1000);
      led += admitter.stats().leader().equals("model") ? 1 : 0;
    }
    assertThat(led).isPositive();
  }

  @Test
  void aFixedPolicyRefusesAModel() {
    LongAdmitter admitter = Admitter.builder().capacity(10).policy(Policy.larc()).buildLong();

    assertThatThrownBy(() -> admitter.setModel(REFUSES_ALL)).hasMessageContaining("adaptive");
  }
}
