package io.github.sluicecache.trace.synthetic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Traces;
import io.github.sluicecache.trace.Profile;
import java.util.List;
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
}
