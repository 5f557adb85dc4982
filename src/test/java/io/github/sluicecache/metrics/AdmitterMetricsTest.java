package io.github.sluicecache.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
        .hasSize(22)
        .allSatisfy(
            meter -> {
              assertThat(meter.getId().getName()).matches("sluice(\\.[a-z]+)+");
              assertThat(meter.getId().getTags()).containsAll(Tags.of("cache", "ssd", "zone", "a"));
            });
  }

  @Test
  void prometheusSeesTheDocumentedNames() throws IOException {
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(10)
            .writeBudget(10_000, Duration.ofDays(1))
            .ticker(() -> 0)
            .buildLong();
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    new AdmitterMetrics(admitter, "ssd", List.of()).bindTo(registry);
    new AdmitterMetrics(
            Admitter.builder().capacity(10).policy(Policy.fomo()).shadowMode().buildLong(),
            "other",
            List.of())
        .bindTo(registry);
    admitter.shouldInsert(1, false, 100);
    admitter.shouldInsert(2, false, 200);
    admitter.writeFailed(2, 200);
    List<String> lines = registry.scrape().lines().filter(line -> !line.startsWith("#")).toList();

    assertThat(lines)
        .contains(
            "sluice_budget_balance_bytes{cache=\"ssd\"} 9900.0",
            "sluice_budget_balance_bytes{cache=\"other\"} NaN",
            "sluice_writes_failed_total{cache=\"ssd\"} 1.0",
            "sluice_written_bytes_total{cache=\"ssd\"} 100.0",
            "sluice_leader{cache=\"ssd\",name=\"always\"} 1.0",
            "sluice_leader{cache=\"ssd\",name=\"above-0.3\"} 0.0",
            "sluice_shadow{cache=\"other\"} 1.0");
    assertThat(
            lines.stream()
                .map(line -> line.substring(0, line.indexOf('{')))
                .collect(Collectors.toSet()))
        .containsExactlyInAnyOrderElementsOf(
            Pattern.compile("`(sluice_\\w+)`")
                .matcher(Files.readString(Path.of("docs/reference.md")))
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.toSet()));
  }

  @Test
  void metersShowTheBaselineAndABudgetThatOverridesTheFloor() {
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(1000)
            .maxHitLoss(0.005)
            .writeBudget(4096, Duration.ofDays(1), 4096)
            .ticker(() -> 0)
            .buildLong();
    var registry = new SimpleMeterRegistry();
    new AdmitterMetrics(admitter, "ssd", List.of()).bindTo(registry);
    DoubleSupplier overridden = registry.get("sluice.floor.overridden").gauge()::value;
    assertThat(overridden.getAsDouble()).isZero();

    // Each item is over the burst, so none is written. The baseline misses once on each key.
    for (int i = 0; i < 10_000; i++) {
      assertThat(admitter.shouldInsert(i % 100, false, 5000)).isFalse();
    }

    assertThat(registry.get("sluice.baseline.hits").functionCounter().count()).isEqualTo(9900);
    assertThat(registry.get("sluice.baseline.written").functionCounter().count())
        .isEqualTo(100 * 5000);
    assertThat(registry.get("sluice.floor.loss").gauge().value()).isEqualTo(0.005);
    assertThat(overridden.getAsDouble()).isEqualTo(1);
  }

  @Test
  void aCounterDoesNotFallWhenAWriteIsTakenBack() {
    LongAdmitter admitter = Admitter.builder().capacity(10).buildLong();
    var registry = new SimpleMeterRegistry();
    new AdmitterMetrics(admitter, "ssd", List.of()).bindTo(registry);
    DoubleSupplier written = registry.get("sluice.written").functionCounter()::count;
    admitter.shouldInsert(1, false, 100);
    assertThat(written.getAsDouble()).isEqualTo(100);
    admitter.writeFailed(1, 100);
    assertThat(written.getAsDouble()).isEqualTo(100);
    admitter.shouldInsert(2, false, 150);
    assertThat(written.getAsDouble()).isEqualTo(150);
  }
}
