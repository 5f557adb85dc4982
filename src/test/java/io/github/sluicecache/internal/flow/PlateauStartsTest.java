package io.github.sluicecache.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlateauStartsTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 64, 65, 4096, 4097, 300_000})
  void agreesWithAPlainBitSet(int nodes) {
    var random = new SplittableRandom(nodes);
    var plateaus = new PlateauStarts(nodes);
    var starts = new BitSet();
    starts.set(0);
    for (int step = 0; step < 2000; step++) {
      int node = 1 + random.nextInt(nodes - 1);
      boolean adds = starts.cardinality() < 1 + random.nextInt(12);
      int changed = adds ? node : Math.max(1, starts.previousSetBit(node));
      plateaus.set(changed, adds);
      starts.set(changed, adds);
      int asked = random.nextInt(nodes);
      assertThat(plateaus.startOf(asked)).isEqualTo(starts.previousSetBit(asked));
    }
  }
}
