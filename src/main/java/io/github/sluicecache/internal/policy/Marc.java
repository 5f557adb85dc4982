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

  private void endSample(long now) {
    long length = now - sampleStart;
    double sampleHits = (double) (hits.get() - sampleStartHits);
    double filterRate = (double) (filterHits.get() - sampleStartFilterHits) / length;
    sampleStart = now;
    // Where samples end decides which shifts mARC sees, so a late thread must not move later ends.
    sampleEnd = (Math.round((double) now / (double) sampleLength) + 1) * sampleLength;
    sampleStartHits = hits.get();
    sampleStartFilterHits = filterHits.get();
    // A long sample counts as one. At its full weight, it would hide a change in the mean.
    double samples = Math.max(1, Math.rint((double) length / (double) sampleLength));
    stateAccesses += (double) length / samples;
    stateHits += sampleHits / samples;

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
