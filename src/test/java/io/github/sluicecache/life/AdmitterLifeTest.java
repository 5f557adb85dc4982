package io.github.sluicecache.life;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs a quick set of lives. For more, pass {@code -Dlives=2000}, and {@code -DfirstLife=N}. */
class AdmitterLifeTest {
  @Test
  void keepsItsBudgetThroughAnyFaultAndThenRecovers(@TempDir Path directory) {
    long first = Long.getLong("firstLife", 0);
    long lives = Long.getLong("lives", 40);
    var failures = new ConcurrentLinkedQueue<String>();
    Map<Integer, Long> livesByTurnovers =
        LongStream.range(first, first + lives)
            .parallel()
            .mapToObj(seed -> live(seed, directory.resolve(seed + ".state"), failures))
            .collect(
                Collectors.groupingBy(turnovers -> turnovers, TreeMap::new, Collectors.counting()));

    System.out.println("Lives by the turnovers that recovery took: " + livesByTurnovers);
    assertThat(failures).isEmpty();
    assertThat(livesByTurnovers.getOrDefault(AdmitterLife.TURNOVERS, 0L))
        .isGreaterThanOrEqualTo(lives * 90 / 100);
  }

  /**
   * These lives end on loops, or on keys that are read twice, where a wrong belief is hard to
   * refute.
   */
  @ParameterizedTest
  @ValueSource(longs = {4, 121, 195, 334, 1387})
  void recoversWhereEveryMissLooksAlike(long seed, @TempDir Path directory) throws IOException {
    assertThat(new AdmitterLife(seed, directory.resolve("state")).live())
        .isLessThanOrEqualTo(3 * AdmitterLife.TURNOVERS);
  }

  /** This ends on a loop, with part of the cache held by items that are never used again. */
  @Test
  void takesBackTheRoomOfUnusedItems(@TempDir Path directory) throws IOException {
    assertThat(new AdmitterLife(1715, directory.resolve("state")).live())
        .isLessThanOrEqualTo(10 * AdmitterLife.TURNOVERS);
  }

  /** This ends with the cache full of large items, where small ones would earn more hits. */
  @Test
  void replacesLargeItemsWithSmallOnes(@TempDir Path directory) throws IOException {
    assertThat(new AdmitterLife(1671, directory.resolve("state")).live())
        .isLessThanOrEqualTo(10 * AdmitterLife.TURNOVERS);
  }

  /** In these the floor inherits refusals that a budget, or a time without a floor, had caused. */
  @ParameterizedTest
  @ValueSource(longs = {553, 1602})
  void theFloorDoesNotRepayWhatItCouldNotPrevent(long seed, @TempDir Path directory)
      throws IOException {
    assertThat(new AdmitterLife(seed, directory.resolve("state")).live())
        .isEqualTo(AdmitterLife.TURNOVERS);
  }

  private static int live(long seed, Path file, Queue<String> failures) {
    try {
      int turnovers = new AdmitterLife(seed, file).live();
      Files.delete(file);
      return turnovers;
    } catch (AssertionError e) {
      failures.add(e.getMessage());
      return Integer.MAX_VALUE;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
