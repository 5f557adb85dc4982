package io.github.sluicecache.internal.policy;

import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.text.Names;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * mARC (Santana et al., 2015, as section 4.3.2 of Lyons' thesis has it): insert everything while
 * the hit rate is moving, and filter like LARC while it is stable or the keys are unique.
 */
public final class Marc implements RunningPolicy {
  enum State {
    UNSTABLE,
    STABLE,
    UNIQUE_ACCESS
  }

  /** Other threads may make this many requests while one ends a sample, even with no pause. */
  private static final int USUAL_OVERLAP = 64;

  private final CacheCapacity cacheCapacity;
  private final Larc filter;
  private final long sampleLength;
  private final BatchedCounter accesses;
  private final BatchedCounter hits;
  private final BatchedCounter filterHits;
  private final AtomicBoolean judging = new AtomicBoolean();
  private volatile State state = State.UNSTABLE;
  private volatile long sampleEnd;

  // Guarded by judging.
  private long sampleStart;
  private long sampleStartHits;
  private long sampleStartFilterHits;
  private boolean startedLate;
  private double stateAccesses;
  private double stateHits;

  public Marc(PolicyContext context) {
    cacheCapacity = context.cacheCapacity();
    filter = new Larc(context);
    sampleLength = context.capacity();
    sampleEnd = sampleLength;
    accesses = new BatchedCounter(sampleLength, context.stripes());
    hits = new BatchedCounter(sampleLength, context.stripes());
    filterHits = new BatchedCounter(sampleLength, context.stripes());
  }

  @Override
  public boolean onHit(long hash, int accessClass, long bytes) {
    hits.add(1);
    advance();
    return state == State.UNSTABLE || filter.onHit(hash, accessClass, bytes);
  }

  @Override
  public boolean onMiss(long hash, int accessClass, long bytes) {
    advance();
    if (state == State.UNSTABLE || !cacheCapacity.isFull()) {
      return true;
    }
    boolean seen = filter.onMiss(hash, accessClass, bytes);
    filterHits.add(seen ? 1 : 0);
    return seen;
  }

  State state() {
    return state;
  }

  private void advance() {
    accesses.add(1);
    if (accesses.get() >= sampleEnd && judging.compareAndSet(false, true)) {
      long now = accesses.get();
      if (now >= sampleEnd) {
        endSample(now);
      }
      judging.set(false);
    }
  }

  /*
   * A thread can be paused anywhere in here while the others go on. The samples on both sides of
   * the pause may then have counts from different times, or requests from another state, so neither
   * is judged. One false rate can make a low hit rate the stable one, and mARC would filter for
   * good.
   */
  private void endSample(long now) {
    long allHits = hits.get();
    long allFilterHits = filterHits.get();
    if (!startedLate && !isLongAfter(sampleEnd)) {
      long length = now - sampleStart;
      double filterRate = (double) (allFilterHits - sampleStartFilterHits) / length;
      judge(length, (double) (allHits - sampleStartHits), filterRate);
    }
    sampleStart = now;
    // Where samples end decides which shifts mARC sees, so a late thread must not move later ends.
    sampleEnd = (Math.round((double) now / (double) sampleLength) + 1) * sampleLength;
    sampleStartHits = allHits;
    sampleStartFilterHits = allFilterHits;
    startedLate = isLongAfter(now);
  }

  private boolean isLongAfter(long access) {
    return accesses.get() - access > Math.max(USUAL_OVERLAP, sampleLength / 8);
  }

  private void judge(long length, double sampleHits, double filterRate) {
    stateAccesses += length;
    stateHits += sampleHits;
    State next = next(sampleHits / length, stateHits / stateAccesses, filterRate);
    if (next != state && next == State.UNSTABLE) {
      stateAccesses = 0;
      stateHits = 0;
    } else if (next != state) {
      filter.restart();
    }
    state = next;
  }

  private State next(double sampleRate, double stateRate, double filterRate) {
    return switch (state) {
      case STABLE -> sampleRate <= 0.7 * stateRate ? State.UNSTABLE : state;
      case UNIQUE_ACCESS -> filterRate > 0.1 || sampleRate > 0.1 ? State.UNSTABLE : state;
      case UNSTABLE -> {
        if (stateAccesses < 2.0 * sampleLength) {
          yield state;
        } else if (sampleRate < 0.5 * stateRate || sampleRate < 0.1) {
          yield State.UNIQUE_ACCESS;
        }
        boolean steady = Math.abs(sampleRate - stateRate) <= 0.1 * stateRate;
        boolean improved = sampleRate >= 1.2 * stateRate && sampleRate > 0.2;
        yield steady || improved ? State.STABLE : state;
      }
    };
  }

  @Override
  public void export(Consumer<StateSection> out) {
    filter.export(out);
    // These are read without their guard, as a sample more or less does no harm.
    double samples = (double) sampleLength;
    out.accept(
        StateSection.ofDoubles(
            "marc " + Names.of(state),
            stateAccesses / samples,
            stateHits / samples,
            (double) (accesses.get() - sampleStart) / samples,
            (double) (hits.get() - sampleStartHits) / samples,
            (double) (filterHits.get() - sampleStartFilterHits) / samples));
  }

  @Override
  public void restore(StateSection saved) {
    filter.restore(saved);
    for (State each : State.values()) {
      if (saved.name().equals("marc " + Names.of(each))) {
        double samples = (double) sampleLength;
        state = each;
        stateAccesses = saved.nextDouble() * samples;
        stateHits = saved.nextDouble() * samples;
        Stream.of(accesses, hits, filterHits)
            .forEach(counter -> counter.add(Math.round(saved.nextDouble() * samples)));
      }
    }
  }

  @Override
  public String leader() {
    return "marc";
  }
}
