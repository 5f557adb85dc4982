package io.github.sluicecache.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.BitSet;
import org.junit.jupiter.api.Test;

class CertificateTest {
  /** Two intervals that overlap at moment 1, of which a cache of one can hold either. */
  private static final Intervals PROBLEM =
      Intervals.unit(new int[] {2, 3, -1, -1}, new double[] {5, 3, 0, 0}, 1);

  @Test
  void theRightPricesProveOnlyTheBestChoice() {
    assertThat(Certificate.upperBound(PROBLEM, new double[] {0, 2, 0, 0}, 1))
        .isEqualTo(PROBLEM.value(BitSet.valueOf(new long[] {0b01})))
        .isGreaterThan(PROBLEM.value(BitSet.valueOf(new long[] {0b10})));
  }

  @Test
  void wrongPricesProveNothingAndOverfillingIsCaught() {
    assertThat(Certificate.upperBound(PROBLEM, new double[4], 1)).isEqualTo(6);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Certificate.upperBound(PROBLEM, new double[] {0, -1, 0, 0}, 1));
    assertThat(Certificate.fits(PROBLEM, BitSet.valueOf(new long[] {0b11}), 1)).isFalse();
  }
}
