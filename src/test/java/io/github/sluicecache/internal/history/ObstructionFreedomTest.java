package io.github.sluicecache.internal.history;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Slow;
import org.assertj.core.api.Assertions;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.verifier.EpsilonVerifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Histories may lose a racing update, so Lincheck checks their progress and not their answers. */
public class ObstructionFreedomTest {
  /** The operations, on keys that share a bucket. */
  public abstract static class Subject {
    private final History history;

    Subject(History history) {
      this.history = history;
    }

    @Operation
    public boolean put(int key) {
      return history.put((long) key << 4, key & 1);
    }

    @Operation
    public int get(int key) {
      return history.get((long) key << 4);
    }

    @Operation
    public boolean remove(int key) {
      return history.remove((long) key << 4);
    }

    @Operation
    public boolean toggle(int key) {
      return history.toggle((long) key << 4);
    }
  }

  public static class Bucketed extends Subject {
    public Bucketed() {
      super(new BucketHistory(2));
    }
  }

  public static class Stamped extends Subject {
    public Stamped() {
      super(new StampedHistory(2));
    }
  }

  public static class Exact extends Subject {
    public Exact() {
      super(new ExactHistory(2));
    }
  }

  public static class Recency {
    private final RecencyTable table = RecencyTable.forCache(2, /* grows= */ false);

    @Operation
    public void read(int key) {
      table.observeReads(new long[] {key}, 1);
    }

    @Operation
    public int write(int key) {

      return table.observe(key, true);
    }
  }

  private static void check(Class<?> subject) {
    new ModelCheckingOptions()
        .checkObstructionFreedom(true)
        .verifier(EpsilonVerifier.class)
        .iterations(5)
        .invocationsPerIteration(50)
        .actorsPerThread(3)
        .minimizeFailedScenario(false)
        .check(subject);
  }

  @ParameterizedTest
  @ValueSource(classes = {Bucketed.class, Stamped.class, Recency.class})
  @Slow
  void lockFreeHistoriesNeverWait(Class<?> subject) {
    Assertions.assertThatCode(() -> check(subject)).doesNotThrowAnyException();
  }

  @Test
  void theCheckCatchesALock() {
    assertThatThrownBy(() -> check(Exact.class)).hasMessageContaining("non-blocking");
  }
}
