package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class WriteOverheadTest {
  @Test
  void isChargedToTheBudgetAndRefundedWithAFailedWrite() {
    LongAdmitter admitter =
        Admitter.builder()
            .configure(
                Map.of("capacity", "100", "write-budget", "10kB/day", "write-overhead", "4kB"))
            .ticker(() -> 0)
            .buildLong();

    assertThat(admitter.shouldInsert(1, false, 1000)).isTrue();
    assertThat(admitter.shouldInsert(2, false, 1000)).isTrue();
    assertThat(admitter.shouldInsert(3, false, 1000)).isFalse();
    admitter.writeFailed(2, 1000);

    assertThat(admitter.stats().budgetBalance()).hasValue(5000);
    assertThat(admitter.stats().bytesWritten()).isEqualTo(1000);
  }
}
