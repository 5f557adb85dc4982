package io.github.sluicecache.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.life.AdmitterLife.Ending;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a quick set of lives. For more, pass {@code -Dlives=2000}, and {@code -DfirstLife=N}. */
class AdmitterLifeTest {
  @Test
  void keepsItsBudgetThroughAnyTroubleAndItsFloorAfterwards(@TempDir Path directory) {
    long first = Long.getLong("firstLife", 0);
    List<Ending> endings =
        LongStream.range(first, first + Long.getLong("lives", 60))
            .parallel()
            .mapToObj(seed -> live(seed, directory.resolve(seed + ".state")))
            .filter(Ending::hasFloor)
            .toList();

    assertThat(endings)
        .filteredOn(ending -> ending.gain() < -1)
        .hasSizeLessThanOrEqualTo(endings.size() / 25);
    assertThat(endings).filteredOn(ending -> ending.gain() < -3).isEmpty();
    // Admitting everything for ever would keep the floor too.
    assertThat(endings.stream().mapToDouble(Ending::share).average().orElseThrow()).isLessThan(0.7);
  }

  private static Ending live(long seed, Path file) {
    try {
      Ending ending = new AdmitterLife(seed, file).live();
      Files.delete(file);
      return ending;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
