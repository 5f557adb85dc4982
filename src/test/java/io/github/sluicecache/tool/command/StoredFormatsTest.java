package io.github.sluicecache.tool.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.model.Features;
import io.github.sluicecache.model.Label;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Files written by the first version of each format. They must open for ever: never regenerate
 * them.
 */
class StoredFormatsTest {
  private static final Path STORED = Path.of("src/test/resources/stored");

  @Test
  void recordingFormat1() {
    assertThat(
            Tool.run(
                    "simulate --policy always --capacity 200 --output csv",
                    STORED.resolve("recording-1.csv"))
                .out())
        .contains("always,lru,2,4,2,2,1,0.5,");
  }

  @Test
  void recordingFormat2() {
    Tool run =
        Tool.run(
            "simulate --policy always --capacity 4 --output csv",
            STORED.resolve("recording-2.csv"));
    assertThat(run.out()).contains("always,lru,2,4,2,2,1,0.5,");
  }

  @Test
  void labelFormat1() throws IOException {
    assertThat(LabelFile.read(STORED.resolve("labels-1.csv")))
        .hasSize(6)
        .contains(new Label(0, new Features(false, 0, 0, false), false, true));
  }

  @Test
  void modelFormat1() throws IOException {
    AdmissionModel model = AdmissionModel.read(STORED.resolve("model-1.bin"));
    assertThat(model.threshold()).isEqualTo(0.25);
    assertThat(model.chance(new Features(false, 0, 0, false))).isLessThan(0.25);
    assertThat(model.chance(new Features(false, 7, 0.02, false))).isGreaterThan(0.8);
  }

  @Test
  void newerFormatsAreRefusedByName(@TempDir Path directory) throws IOException {
    Path recording =
        Files.writeString(
            directory.resolve("r"),
            Files.readString(STORED.resolve("recording-1.csv")).replace("format 1", "format 3"));
    Path labels =
        Files.writeString(
            directory.resolve("l"),
            Files.readString(STORED.resolve("labels-1.csv")).replace("\n1,", "\n2,"));
    assertThat(Tool.run("simulate", recording).err()).contains("needs a newer Sluice");
    assertThatThrownBy(() -> LabelFile.read(labels)).hasMessageContaining("needs a newer Sluice");
  }
}
