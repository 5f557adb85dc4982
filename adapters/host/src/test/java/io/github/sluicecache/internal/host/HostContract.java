package io.github.sluicecache.internal.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What every adapter must do, on its host's real cache. */
public abstract class HostContract {
  protected static final int KEYS = 6000;
  protected static final int ENTRIES = 600;

  @TempDir protected Path directory;

  protected abstract Host open(Host.Setup setup) throws IOException;

  protected abstract Bean bean();

  /** Returns the share of a burst that ordinary items may spend. */
  protected double spendableShare() {
    return 1;
  }

  /** Returns what the budget is charged for a write, beyond its size. */
  protected long writeOverhead() {
    return 0;
  }

  /** Opens the host with settings given as keys and values in turn. */
  protected Host open(String... settings) throws IOException {
    return open(new Host.Setup(directory, KEYS, ENTRIES, settings(settings)));
  }

  protected static Map<String, String> settings(String... settings) {
    return IntStream.range(0, settings.length / 2)
        .boxed()
        .collect(Collectors.toMap(i -> settings[2 * i], i -> settings[2 * i + 1]));
  }

  @Test
  public void underThreadsAndDeletesItReadsRightAndWritesLess() throws Exception {
    long plainHits;
    try (Host host =
        open(
            new Host.Setup(
                Files.createDirectory(directory.resolve("plain")), KEYS, ENTRIES, null))) {
      Traffic.race(host, KEYS, 5000);
      plainHits = host.hits();
      assertThat(bean().exists()).isFalse();
    }
    try (Host host = open()) {
      long reads = Traffic.race(host, KEYS, 5000);
      assertThat(host.hits()).isGreaterThan(plainHits * 9 / 10);
      assertThat(bean().count("Hits")).isCloseTo(host.hits(), withinPercentage(1));
      assertThat(bean().requests()).isCloseTo(reads, withinPercentage(1));
      assertThat(bean().count("Admitted")).isLessThan((reads - plainHits) / 3);
      assertThat(bean().count("Deletes")).isEqualTo(20_000 - reads);
      assertThat(bean().count("Faults")).isZero();
    }
    assertThat(bean().exists()).isFalse();
  }

  @Test
  public void aRestartKeepsTheCacheTheHistoryAndTheBalance() throws Exception {
    String[] settings = {"policy", "reject-first", "write-budget", "10MB/year"};
    long balance;
    try (Host host = open(settings)) {
      assertThat(bean().get("RestoreOutcome")).isEqualTo("MISSING");
      for (int key : new int[] {1, 1, 2}) {
        host.read(key);
      }
      host.awaitWrites(0);
      balance = bean().count("BudgetBalance");
      assertThat(balance + writeOverhead()).isBetween(10_000_000L - 9000, 10_000_000L - 8100);
    }
    try (Host host = open(settings)) {
      assertThat(bean().get("RestoreOutcome")).isEqualTo("RESTORED");
      assertThat(bean().count("BudgetBalance")).isCloseTo(balance, within(100L));
      host.read(1);
      host.read(2);
      assertThat(host.hits()).isEqualTo(1);
      assertThat(bean().count("Admitted")).isEqualTo(1);
    }
  }

  @Test
  public void aBudgetCapsTheWrites() throws Exception {
    try (Host host = open("policy", "always", "write-budget", "1MB/year")) {
      Traffic.race(host, KEYS, 500);
      assertThat(
              (double) (bean().count("BytesWritten") + writeOverhead() * bean().count("Admitted")))
          .isBetween(1e6 * spendableShare() - 15_000, 1e6 * spendableShare() + 35_000)
          .isLessThan(1_000_100);
      assertThat(bean().count("RefusedByBudget")).isPositive();
    }
  }

  @Test
  public void shadowModeRefusesNothingUntilItIsSwitchedOff() throws Exception {
    try (Host host = open("policy", "reject-first", "shadow-mode", "true")) {
      host.read(1);
      host.awaitWrites(0);
      host.read(1);
      assertThat(host.hits()).isEqualTo(1);
      assertThat(bean().get("ActualHitRatio")).isEqualTo(0.5);
      // The estimate lags while the first checkpoint is being written.
      for (int i = 0; i < 200 && !bean().get("HitRatio").equals(0.0); i++) {
        Thread.sleep(25);
      }
      assertThat(bean().get("HitRatio")).isEqualTo(0.0);

      bean().set("ShadowMode", false);
      long written = bean().count("ActualBytesWritten");
      host.read(2);
      assertThat(bean().count("ActualBytesWritten")).isEqualTo(written);
    }
  }

  @Test
  public void aFloorKeepsTheHitsThatAHighPenaltyGivesUp() throws Exception {
    try (Host host = open("max-hit-loss", "0.5%", "write-penalty", "100")) {
      Traffic.race(host, KEYS, 3000);
      assertThat((double) bean().get("HitRatio"))
          .isGreaterThan(0.4)
          .isGreaterThan((double) bean().get("BaselineHitRatio") - 0.015);
      assertThat(bean().count("BytesWritten")).isLessThan(bean().count("BaselineBytesWritten"));
      assertThat(bean().get("BudgetOverridingFloor")).isEqualTo(false);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "write-budget,50MB",
    "polcy,fomo",
    "save-every,often",
    "state-file,/absent/directory/state",
    "capacity,1000"
  })
  public void aBadSettingFailsAtStartUpByName(String key, String value) throws Exception {
    assertThatThrownBy(() -> open(key, value))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("sluice.", key);
    assertThat(bean().exists()).isFalse();
  }
}
