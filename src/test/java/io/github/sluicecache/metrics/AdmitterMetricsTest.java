package io.github.sluicecache.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.Test;

class AdmitterMetricsTest {
  @Test
  void metersFollowTheAdmitter() {
    LongAdmitter admitter =
        Admitter.builder().capacity(10).policy(Policy.rejectFirst()).buildLong();
    var registry = new SimpleMeterRegistry();
    new AdmitterMetrics(admitter, "ssd", Tags.of("zone", "a")).bindTo(registry);
    admitter.shouldInsert(1, false, 100);
    admitter.shouldInsert(1, false, 100);
    admitter.shouldKeep(1, true, 20);
    admitter.setWritePenalty(2);

    assertThat(registry.get("sluice.requests").tag("result", "miss").functionCounter().count())
        .isEqualTo(2);
    assertThat(registry.get("sluice.writes").tag("kind", "update").functionCounter().count())
        .isEqualTo(1);
    assertThat(registry.get("sluice.refusals").tag("cause", "policy").functionCounter().count())
        .isEqualTo(1);
    assertThat(registry.get("sluice.written").functionCounter().count()).isEqualTo(120);
    assertThat(registry.get("sluice.written").functionCounter().getId().getBaseUnit())
        .isEqualTo("bytes");
    assertThat(registry.get("sluice.write.penalty").gauge().value())
        .isEqualTo(admitter.costModel().writePenalty());
    assertThat(registry.getMeters())
        .hasSize(10)
        .allSatisfy(
            meter -> {
              assertThat(meter.getId().getName()).matches("sluice(\\.[a-z]+)+");
              assertThat(meter.getId().getTags()).containsAll(Tags.of("cache", "ssd", "zone", "a"));
            });
  }
}
