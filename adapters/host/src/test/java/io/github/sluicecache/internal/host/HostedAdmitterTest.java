package io.github.sluicecache.internal.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class HostedAdmitterTest {
  private final Bean bean = new Bean("test");

  @TempDir Path directory;

  private HostSettings settings(Map<String, String> given) {
    return HostSettings.parse("sluice.", given, 1 << 20, 4096, 0, directory.resolve("state"));
  }

  @Test
  @Timeout(60)
  void savesAtOnceAndThenNowAndThenAndOutlivesAFailedSave() throws Exception {
    Path state = directory.resolve("state");
    try (var admitter = new HostedAdmitter("test", settings(Map.of("saveEvery", "10ms")))) {
      while (!Files.deleteIfExists(state)) {
        Thread.sleep(1);
      }
      // A directory in its place makes every save fail.
      while (!state.toFile().mkdir()) {
        Files.deleteIfExists(state);
      }
      while (bean.count("Faults") < 2) {
        Thread.sleep(1);
      }
      assertThat(admitter.miss(1, 100)).isTrue();
      Files.delete(state);
    }
    assertThat(state).isRegularFile();
  }

  @Test
  void aMisspeltSettingIsOfferedTheAdaptersOwnToo() {
    assertThatThrownBy(() -> settings(Map.of("save-evry", "1h")))
        .hasMessageContainingAll("save-evry", "max-hit-loss", "save-every");
  }

  @Test
  void aCapacityMustBeASize() {
    assertThatThrownBy(() -> settings(Map.of("capacity", "1000")))
        .hasMessageContainingAll("capacity=1000", "with a unit");
    assertThat(settings(Map.of("capacity", "2MiB")).builder().buildLong().capacityBytes())
        .hasValue(2 << 20);
  }

  @Test
  void twoCachesInOneProcessBothShow() throws Exception {
    try (var first = new HostedAdmitter("test", settings(Map.of()));
        var second =
            new HostedAdmitter(
                "test", settings(Map.of("restore-from", directory.resolve("other").toString())))) {
      first.hit(1, 100);
      second.miss(1, 100);
      assertThat(bean.count("Hits")).isEqualTo(1);
      assertThat(new Bean("test-2").count("Misses")).isEqualTo(1);
    }
  }

  @Test
  void showsBytesDeletesAndRefusedUpdatesUnderTheirNamesInJava() throws Exception {
    try (var admitter = new HostedAdmitter("test", settings(Map.of("shadow-mode", "true")))) {
      admitter.miss(1, 100);
      admitter.hit(1, 100);
      admitter.miss(2, 600);
      admitter.invalidated(1);

      assertThat(bean.get("ByteHitRatio")).isEqualTo(0.125);
      assertThat(bean.get("BaselineByteHitRatio")).isEqualTo(0.125);
      assertThat(bean.count("Deletes")).isEqualTo(1);
      assertThat(bean.count("Invalidations")).isZero();
    }
  }
}
