package io.github.sluicecache.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.support.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdmissionModelTest {
  private static final Features NEW = new Features(false, 0, 0, false);
  private static final Features RECENT = new Features(false, 1, 0, false);
  private static final AdmissionModel MODEL =
      AdmissionModel.fit(
          IntStream.range(0, 200)
              .mapToObj(i -> new Label(i, i % 2 == 0 ? NEW : RECENT, false, i % 2 == 1))
              .toList());

  @TempDir Path directory;

  @Test
  void aSavedModelDecidesAsItWasTaught() throws IOException {
    MODEL.withThreshold(0.25).write(directory.resolve("m"));
    AdmissionModel model = AdmissionModel.read(directory.resolve("m"));
    LongAdmitter admitter =
        Admitter.builder().capacity(100_000).policy(Policy.learned(model)).startsFull().buildLong();
    assertThat(model.threshold()).isEqualTo(0.25);
    assertThat(List.of(admitter.shouldInsert(1, false), admitter.shouldInsert(1, false)))
        .containsExactly(false, true);
  }

  @Test
  void everyTruncationAndEveryChangedByteIsRefusedByName() throws IOException {
    Path file = directory.resolve("web.model");
    MODEL.write(file);
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at += at < 24 ? 1 : 37) {
      Files.write(file, Arrays.copyOf(whole, at));
      assertThatThrownBy(() -> AdmissionModel.read(file))
          .hasMessageContainingAll("web.model", "truncated");
      byte[] changed = whole.clone();
      changed[at]++;
      Files.write(file, changed);
      assertThatThrownBy(() -> AdmissionModel.read(file))
          .hasMessageContainingAll(
              "web.model", at < 12 ? "not a Sluice model" : at < 16 ? "newer" : "damaged");
    }
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNoDraft() throws IOException {
    Path file = Files.writeString(directory.resolve("m"), "old");
    assertThatThrownBy(
            () ->
                AtomicFile.write(
                    file,
                    out -> {
                      out.write(1);
                      throw new IOException("disk full");
                    }))
        .hasMessageContaining("disk full");
    assertThat(file).hasContent("old");
    assertThat(directory.toFile().list()).containsExactly("m");
  }
}
