package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.history.History;
import io.github.sluicecache.internal.state.StateSection;
import java.util.function.Consumer;

/**
 * ANX (Lyons' thesis, 2021): refuse a miss with a probability, the anxiety, that rises when
 * inserting looks futile and falls when a refusal or a hit shows reuse.
 */
public final class Anx implements RunningPolicy {
  public static final int FILTERED = 0;
  public static final int INSERTED = 1;

  /** Anxiety is a fraction of this, so that it can be compared with random bits. */
  private static final long CERTAIN = 1L << 30;

  /** Where rounding stops {@link #rise}, after about 50 rises in a row. */
  private static final long LIMIT = CERTAIN - 2;

  /** Anxiety remembers only the last few accesses, so a stripe needs no news from the others. */
  private static final class Anxiety extends Striped.Padded {
    long anxiety;
    long draws;
  }

  private final History history;
  private final Striped<Anxiety> states;

  public Anx(PolicyContext context) {
    history = context.histories().compact(context.capacity());
    states = new Striped<>(context.stripes(), Anxiety::new);
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    if (history.remove(hash)) {
      fall(states.current());
    }
    return true;
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    Anxiety state = states.current();
    int past = history.get(hash);
    if (past == History.ABSENT) {
      // Most misses end here, where nothing else waits for the history's answer.
      int admitted = draw(state, hash, rise(state));
      history.put(hash, admitted);
      return admitted == INSERTED;
    }
    int admitted = draw(state, hash, past == FILTERED ? fall(state) : rise(state));
    // At the limit nothing is inserted, so nothing can hit. If marks of old inserts outlived that,
    // as after an outage, no miss of those keys would ever lower the anxiety again.
    history.put(hash, state.anxiety >= LIMIT ? admitted : past | admitted);
    return admitted == INSERTED;
  }

  private static long rise(Anxiety state) {
    return state.anxiety += (CERTAIN - state.anxiety) / 3;
  }

  private static long fall(Anxiety state) {
    return state.anxiety /= 3;
  }

  /**
   * Returns FILTERED with the anxiety's probability, and else INSERTED, without a branch. The
   * generator is Knuth's. The hash carries the seed, and keeps stripes from drawing in step.
   */
  private static int draw(Anxiety state, long hash, long anxiety) {
    state.draws = state.draws * 6364136223846793005L + 1442695040888963407L;
    long draw = ((state.draws >>> 32) + (hash >>> 16)) & (CERTAIN - 1);
    return (int) ((anxiety - 1 - draw) >>> 63);
  }

  /** Anxiety is back where it belongs within a few accesses, so it is not kept. */
  @Override
  public void export(Consumer<StateSection> out) {
    out.accept(history.export(MISSES));
  }

  @Override
  public void restore(StateSection saved) {
    history.restore(MISSES, saved);
  }

  @Override
  public String leader() {
    return "anx";
  }
}
