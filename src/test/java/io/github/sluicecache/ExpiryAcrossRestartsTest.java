package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A restart renews no item in the real cache, so it must renew none in the miniatures. */
class ExpiryAcrossRestartsTest {
  enum Loss {
    QUEUE,
    TIME_TO_LIVE,
    TIME_TO_IDLE
  }

  private static final int ENTRIES = 2000;
  private static final int WARM = 30 * ENTRIES;
  private static final Trace TRACE = Traces.synthetic("zipf,skew=0.9,requests=120000,keys=40000");

  @TempDir Path directory;

  private static AdmitterBuilder builder() {
    return Admitter.builder().capacity(ENTRIES).maxHitLoss(0.005).seed(1);
  }

  private static Testbed cache(Loss loss) {
    var cache = new Testbed(ENTRIES);
    return switch (loss) {
      case QUEUE -> cache.firstInFirstOut();
      case TIME_TO_LIVE -> cache.expiringAfter(ENTRIES);
      case TIME_TO_IDLE -> cache.expiringAfterIdle(ENTRIES);
    };
  }

  @ParameterizedTest
  @EnumSource
  void theBaselineIsAsWithoutRestarts(Loss loss) throws IOException {
    assertThat(baselineHitRatio(loss, /* restarts= */ true))
        .isCloseTo(baselineHitRatio(loss, /* restarts= */ false), within(0.01));
  }

  private double baselineHitRatio(Loss loss, boolean restarts) throws IOException {
    Path file = directory.resolve("state");
    Testbed cache = cache(loss);
    LongAdmitter admitter = builder().buildLong();
    cache.play(admitter, TRACE, 0, WARM);
    long hits = 0;
    int end = WARM + 10 * ENTRIES;
    for (int from = WARM; from < end; from += ENTRIES) {
      if (restarts) {
        admitter.save(file);
        admitter = builder().restoreFrom(file).buildLong();
      }
      hits -= admitter.baselineStats().hits();
      cache.play(admitter, TRACE, from, from + ENTRIES);
      hits += admitter.baselineStats().hits();
    }
    return (double) hits / (end - WARM);
  }
}
