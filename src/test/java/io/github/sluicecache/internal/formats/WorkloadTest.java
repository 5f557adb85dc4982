package io.github.sluicecache.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.Traces;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkloadTest {
  @Test
  void aSeedFixesTheTrace() {
    List<String> first = Traces.describe(Traces.synthetic("mixed,requests=500,writes=0.3"));
    assertThat(Traces.describe(Traces.synthetic("mixed,requests=500,writes=0.3"))).isEqualTo(first);
    assertThat(Traces.describe(Traces.synthetic("mixed,requests=500,writes=0.3,seed=2")))
        .isNotEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource({"zipf,20", "loop,20", "shift,80", "scan,10000"})
  void shapesHaveTheirFootprints(String shape, long footprint) {
    Profile profile = Profile.of(Traces.synthetic(shape + ",requests=10000,keys=20,writes=0.25"));
    assertThat(profile.footprint()).isEqualTo(footprint);
    assertThat(profile.writes()).isBetween(2300L, 2700L);
  }

  @Test
  void anUnknownSettingIsNamed() {
    assertThatThrownBy(() -> Workload.parse("zipf,kyes=3"))
        .hasMessageContaining("kyes=3")
        .hasMessageContaining("keys");
  }

  private static double share(Trace trace, IntPredicate which) {
    return (double) IntStream.range(0, trace.length()).filter(which).count() / trace.length();
  }

  /** At a skew of 1, four keys are drawn 12, 6, 4 and 3 times in 25. */
  @ParameterizedTest
  @CsvSource({"1,0.48", "2,0.7024", "0,0.25"})
  void skewSetsTheShareOfTheHottestKey(int skew, double hottest) {
    Trace trace = Traces.synthetic("zipf,requests=20000,keys=4,skew=" + skew);
    assertThat(share(trace, i -> trace.key(i) == 0)).isCloseTo(hottest, within(0.015));
  }

  @Test
  void theMixtureHasItsShares() {
    Trace trace = Traces.synthetic("mixed,requests=20000,keys=100");
    assertThat(share(trace, i -> trace.key(i) >= 400)).as("scan").isCloseTo(0.3, within(0.015));
    assertThat(share(trace, i -> trace.key(i) < 0)).as("loop").isCloseTo(0.1, within(0.015));
    assertThat(
            IntStream.range(0, trace.length())
                .mapToLong(trace::key)
                .filter(key -> key < 0)
                .distinct())
        .hasSize(11);
  }

  @Test
  void sizesAreLogUniform() {
    Trace trace = Traces.synthetic("scan,requests=20000,max-bytes=1000000");
    assertThat(share(trace, i -> trace.bytes(i) < 1000)).isCloseTo(0.5, within(0.015));
    assertThat(share(trace, i -> trace.bytes(i) < 1 || trace.bytes(i) > 1_000_000)).isZero();
  }
}
