package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Requests that arrive during a checkpoint are counted even if no other request follows. */
class QueuedSamplesTest {
  private static final int KEYS = 50;

  @Test
  void shadowModeCountsThem() {
    LongAdmitter admitter = rejectFirstInShadowMode();
    whileTheSamplerIsBusy(admitter, () -> readEachKeyTwice(admitter));

    assertThat(admitter.stats().hits()).isZero();
    assertThat(admitter.stats().refused()).isEqualTo(KEYS);
  }

  @Test
  void leavingShadowModeCountsThem() {
    LongAdmitter admitter = rejectFirstInShadowMode();
    whileTheSamplerIsBusy(admitter, () -> readEachKeyTwice(admitter));
    admitter.setShadowMode(false);

    assertThat(admitter.stats().hits()).isZero();
    assertThat(admitter.stats().refused()).isEqualTo(KEYS);
  }

  @Test
  void theBaselineCountsThem() {
    LongAdmitter admitter = Admitter.builder().capacity(1000).seed(1).buildLong();
    whileTheSamplerIsBusy(
        admitter,
        () -> {
          for (int key = 0; key < KEYS; key++) {
            admitter.observeMiss(key, false, 4096);
            admitter.settle(key, Advice.REFUSE, 4096);
            admitter.shouldInsert(key, false);
          }
        });

    assertThat(admitter.stats().hits()).isZero();
    assertThat(admitter.baselineStats().hits()).isEqualTo(KEYS);
  }

  private static LongAdmitter rejectFirstInShadowMode() {
    return Admitter.builder()
        .capacity(1000)
        .policy(Policy.rejectFirst())
        .seed(1)
        .shadowMode()
        .buildLong();
  }

  private static void readEachKeyTwice(LongAdmitter admitter) {
    for (int key = 0; key < KEYS; key++) {
      admitter.shouldInsert(key, false);
      admitter.shouldKeep(key, false);
    }
  }

  private static void whileTheSamplerIsBusy(LongAdmitter admitter, Runnable requests) {
    admitter.pipeline.policy.sampler.run(requests);
  }
}
