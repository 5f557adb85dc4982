package io.github.sluicecache.policy;

import io.github.sluicecache.history.History;
import io.github.sluicecache.support.Section;
import io.github.sluicecache.support.Striped;
import java.util.function.Consumer;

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

  public Anx(PolicyContext setup) {
    history = setup.histories().compact(setup.capacity());
    moods = new Striped<>(setup.stripes(), Mood::new);
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    if (history.remove(hash)) {
      fall(moods.current());
    }
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    Mood mood = moods.current();
    int past = history.get(hash);
    if (past == History.ABSENT) {
      // Most misses end here, where nothing else waits for the history's answer.
      int admitted = draw(mood, hash, rise(mood));
      history.put(hash, admitted);
      return admitted == INSERTED;
    }
    int admitted = draw(mood, hash, past == FILTERED ? fall(mood) : rise(mood));
    history.put(hash, past | admitted);
    return admitted == INSERTED;
  }

  private static long rise(Mood mood) {
    return mood.anxiety += (CERTAIN - mood.anxiety) / 3;
  }

  private static long fall(Mood mood) {
    return mood.anxiety /= 3;
  }

  /**
   * Returns FILTERED with the anxiety's probability, and else INSERTED, without a branch. The
   * generator is Knuth's. The hash carries the seed, and keeps stripes from drawing in step.
   */
  private static int draw(Mood mood, long hash, long anxiety) {
    mood.draws = mood.draws * 6364136223846793005L + 1442695040888963407L;
    long draw = ((mood.draws >>> 32) + (hash >>> 16)) & (CERTAIN - 1);
    return (int) ((anxiety - 1 - draw) >>> 63);
  }

  /** Anxiety is back where it belongs within a few accesses, so it is not kept. */
  @Override
  public void export(Consumer<Section> out) {
    out.accept(history.export(MISSES));
  }

  @Override
  public void restore(Section saved) {
    history.restore(MISSES, saved);
  }

  @Override
  public String leader() {
    return "anx";
  }
}
