package io.github.sluicecache.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.internal.state.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

  private static Stream<Label> labels(int count, Features features, boolean hold) {
    return Stream.generate(() -> new Label(0, features, false, hold)).limit(count);
  }

  /** Returns a model that has seen every one of the features, and only the chosen ones held. */
  private static AdmissionModel taught(List<Features> all, Predicate<Features> chosen) {
    return AdmissionModel.fit(
        all.stream().flatMap(features -> labels(50, features, chosen.test(features))).toList());
  }

  /** Returns features from each cell of the counts 1 to 3. */
  private static List<Features> cells() {
    var all = new ArrayList<Features>();
    for (double age = 0; age < 256; age = Math.max(1.0 / 64, 2 * age)) {
      for (int details = 4; details < 16; details++) {
        all.add(new Features(details % 2 == 1, details / 4, age, details % 4 >= 2));
      }
    }
    return all;
  }

  @Test
  void aCellWithFewLabelsLeansOnItsAgeBand() {
    var twice = new Features(false, 2, 0, false);
    AdmissionModel model =
        AdmissionModel.fit(
            Stream.concat(labels(30, RECENT, true), labels(9, twice, false)).toList());
    assertThat(model.chance(new Features(true, 7, 0, true))).as("never seen").isEqualTo(30.0 / 40);
    assertThat(model.chance(RECENT)).isEqualTo((30 + 7.5) / (30 + 10));
    assertThat(model.chance(twice)).isCloseTo(7.5 / (9 + 10), within(1e-6));
    assertThat(model.chance(NEW)).as("another band").isZero();
  }

  @Test
  void aSavedModelTellsEveryFeatureApart() throws IOException {
    List<Features> all = cells();
    all.add(NEW);
    for (Features chosen : all) {
      taught(all, chosen::equals).write(directory.resolve("m"));
      AdmissionModel model = AdmissionModel.read(directory.resolve("m"));
      assertThat(all.stream().filter(features -> model.chance(features) > 0.5))
          .containsExactly(chosen);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rr", "rw", "wr", "ww", "rrw", "rwr", "rrrr", "rrww"})
  void theAdmitterAsksAboutTheAccessAtHand(String word) {
    int last = word.length() - 1;
    AdmissionModel model =
        taught(
            cells(),
            features ->
                features.count() == last
                    && features.isWrite() == word.endsWith("w")
                    && features.wasWrite() == (word.charAt(last - 1) == 'w'));
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(100_000)
            .policy(Policy.learned(model))
            .seed(1)
            .startsFull()
            .buildLong();
    var admitted = new ArrayList<String>();
    for (String other : List.of("rr", "rw", "wr", "ww", "rrr", "rrw", "rwr", "rrrr", "rrww")) {
      boolean answer = false;
      for (int i = 0; i < other.length(); i++) {
        answer = admitter.shouldInsert(other.hashCode(), other.charAt(i) == 'w');
      }
      if (answer) {
        admitted.add(other);
      }
    }
    assertThat(admitted).containsExactly(word);
  }
}
