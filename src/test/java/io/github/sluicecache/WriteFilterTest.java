package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class WriteFilterTest {
  private static LongAdmitter filtered(WriteFilter filter, Policy policy) {
    return Admitter.builder().capacity(1000).policy(policy).writeFilter(filter).seed(1).buildLong();
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "1,5,1", "4,1,4", "5,2,3", "2.1,0.7,3", "1000,1,1000"})
  void skiRentalDropsOnTheWriteThatCostsAReadMiss(double read, double write, int dropsOn) {
    LongAdmitter admitter = filtered(WriteFilter.skiRental(read, write), Policy.always());
    for (int round = 0; round < 2; round++) {
      assertThat(admitter.shouldInsert(1, false)).isTrue();
      for (int i = 1; i < dropsOn; i++) {
        assertThat(admitter.shouldKeep(1, true)).isTrue();
      }
      assertThat(admitter.shouldKeep(1, true)).isFalse();
      assertThat(admitter.shouldInsert(1, true)).isFalse();
    }
  }

  @Test
  void workFunctionIsSlowerToDropAndToReturn() {
    LongAdmitter admitter = filtered(WriteFilter.workFunction(2, 1), Policy.always());
    assertThat(
            List.of(
                admitter.shouldKeep(1, true),
                admitter.shouldKeep(1, true),
                admitter.shouldKeep(1, true),
                admitter.shouldInsert(1, true),
                admitter.shouldInsert(1, false),
                admitter.shouldInsert(1, false)))
        .containsExactly(true, true, false, false, false, true);
  }

  @ParameterizedTest
  @MethodSource("io.github.sluicecache.AdmitterTest#policies")
  void aReadRestartsTheCountUnderEveryPolicy(Policy policy) {
    LongAdmitter admitter = filtered(WriteFilter.skiRental(2, 1), policy);
    admitter.setWritePenalty(0.5);
    for (long key = 0; key < 500; key++) {
      admitter.shouldKeep(key, true);
      admitter.shouldKeep(key, false);
      admitter.shouldKeep(key, true);
    }
    assertThat(admitter.stats().refusedByFilter()).isZero();
    LongStream.range(0, 500).forEach(key -> admitter.shouldKeep(key, true));
    assertThat(admitter.stats().refusedByFilter()).isBetween(498L, 500L);
  }
}
