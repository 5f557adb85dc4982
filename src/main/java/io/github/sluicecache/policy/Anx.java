package io.github.sluicecache.policy;

import io.github.sluicecache.history.History;
import io.github.sluicecache.support.Striped;

/**
 * ANX (Lyons' thesis, 2021): refuse a miss with a probability, the anxiety, that rises when
 * inserting looks futile and falls when a refusal or a hit shows reuse.
 */
public final class Anx implements Decider {
  public static final int FILTERED = 0;
  public static final int INSERTED = 1;

  /** Anxiety is a fraction of this, so that it never decays into slow denormal arithmetic. */
  private static final long CERTAIN = 1L << 30;

  /** Anxiety remembers only the last few accesses, so a stripe needs no news from the others. */
  private static final class Mood extends Striped.Padded {
    long anxiety;
    long draws;
  }

  private final History history;
  private final Striped<Mood> moods;

  public Anx(Setup setup) {
    history = setup.histories().compact(setup.capacity());
    moods = new Striped<>(setup.stripes(), Mood::new);
  }

  @Override
  public boolean onHit(long hash, boolean write, long bytes) {
    if (history.remove(hash)) {
      moods.current().anxiety /= 3;
    }
    return true;
  }

  @Override
  public boolean onMiss(long hash, boolean write, long bytes) {
    Mood mood = moods.current();
    int past = history.get(hash);
    // Falling by 2a/3 leaves a/3, and rising by (1 − a)/3 leaves a/3 + (1 + a)/3. The low bit is
    // set for ABSENT and INSERTED alike, which spares a branch that cannot be predicted.
    long anxiety = (mood.anxiety + (past & 1) * (CERTAIN + mood.anxiety)) / 3;
    mood.anxiety = anxiety;
    int admitted = (int) ((anxiety - 1 - draw(mood, hash)) >>> 63);
    history.put(hash, Math.max(past, admitted));
    return admitted == INSERTED;
  }

  /**
   * Knuth's linear congruential generator. The hash carries the seed, and keeps stripes from
   * drawing in step.
   */
  private static long draw(Mood mood, long hash) {
    mood.draws = mood.draws * 6364136223846793005L + 1442695040888963407L;
    return ((mood.draws >>> 32) + (hash >>> 16)) & (CERTAIN - 1);
  }

  @Override
  public String leader() {
    return "anx";
  }
}
