package io.github.sluicecache.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.internal.hash.Hashing;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HistoryTest {
  private static final int LENGTH = 20_000;

  static List<History> histories() {
    return List.of(new BucketHistory(LENGTH), new StampedHistory(LENGTH), new ExactHistory(LENGTH));
  }

  @ParameterizedTest
  @MethodSource("histories")
  void remembersNewKeysAndForgetsOldOnes(History history) {
    LongStream.range(0, 20 * LENGTH).forEach(key -> history.put(Hashing.mix(key), 1));
    assertThat(shareKnown(history, 19.7, 20)).isGreaterThan(0.99);
    assertThat(shareKnown(history, 19.1, 19.3)).isGreaterThan(0.8);
    assertThat(shareKnown(history, 18, 18.85)).isLessThan(0.005);
  }

  private static double shareKnown(History history, double from, double to) {
    return LongStream.range((long) (from * LENGTH), (long) (to * LENGTH))
        .map(key -> history.get(Hashing.mix(key)) == History.ABSENT ? 0 : 1)
        .average()
        .orElseThrow();
  }

  @Property(seed = "1", tries = 100)
  void agreesWithTheExactListWhileSparse(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    long[] keys = random.longs(8).toArray();
    List<History> histories = histories();
    for (int step = 0; step < 200; step++) {
      long key = keys[random.nextInt(keys.length)];
      int choice = random.nextInt(5);
      assertThat(
              histories.stream()
                  .map(
                      history ->
                          switch (choice) {
                            case 0, 1 -> history.put(key, choice);
                            case 2 -> history.remove(key);
                            case 3 -> history.toggle(key);
                            default -> history.get(key);
                          })
                  .distinct())
          .hasSize(1);
    }
  }
}
