package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.cost.CostMode;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReconfigureTest {
  private static AdmitterBuilder original() {
    return Admitter.builder().capacity(1000).costMode(CostMode.WRITE_THROUGH).seed(1);
  }

  @ParameterizedTest
  @CsvSource({
    "policy,fomo,policy is adaptive",
    "cost-mode,write-back,costMode is WRITE_THROUGH",
    "objective,hits,objective is not set",
    "item-bytes,8KiB,itemBytes is 4096",
    "write-filter,ski-rental:4:1,writeFilter",
    "seed,2,seed is 1",
    "state-file,admitter.state,stateFile",
    "exact-history,true,exactHistory",
    "capacity,4GB,between entries and bytes"
  })
  void aSettingThatCannotChangeIsRefusedAndNothingIsApplied(
      String key, String value, String message) {
    LongAdmitter admitter = original().buildLong();
    AdmitterBuilder settings =
        Admitter.builder().shadowMode().writePenalty(2).configure(Map.of(key, value));

    assertThatThrownBy(() -> admitter.reconfigure(settings))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining(message);
    assertThat(admitter.isShadowMode()).isFalse();
    assertThat(admitter.costModel().writePenalty()).isEqualTo(0.5);
  }

  @Test
  void aNewCapacityIsAppliedAndUnchangedSettingsPass() {
    LongAdmitter admitter = original().buildLong();
    admitter.reconfigure(
        original().capacity(5000).policy(Policy.adaptive()).itemBytes(4096).maxHitLoss(0.02));

    assertThat(admitter.capacity()).isEqualTo(5000);
    assertThat(admitter.maxHitLoss()).hasValue(0.02);

    admitter.reconfigure(Admitter.builder());
    assertThat(admitter.capacity()).isEqualTo(5000);
    assertThat(admitter.maxHitLoss()).hasValue(0.005);
  }
}
