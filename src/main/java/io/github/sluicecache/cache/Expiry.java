package io.github.sluicecache.cache;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** When values expire: a fixed time after they are obtained, when they say so, or the sooner. */
final class Expiry<V> {
  // A deadline is for the fixed lifetime, in milliseconds on a clock that never runs backwards.
  static final long NEVER = Long.MAX_VALUE;
  static final long PASSED = Long.MIN_VALUE;

  private final long lifetime;
  private final @Nullable Function<? super V, @Nullable Instant> stated;
  private final InstantSource clock;
  private final LongSupplier elapsed;

  Expiry(
      @Nullable Duration lifetime,
      @Nullable Function<? super V, @Nullable Instant> stated,
      @Nullable InstantSource clock) {
    this.lifetime = lifetime == null ? NEVER : TimeUnit.MILLISECONDS.convert(lifetime);
    this.stated = stated;
    this.clock = clock == null ? InstantSource.system() : clock;
    long origin = System.nanoTime();
    elapsed = clock == null ? () -> (System.nanoTime() - origin) / 1_000_000 : new Forwards(clock);
  }

  boolean hasLifetime() {
    return lifetime != NEVER;
  }

  /** Returns the deadline of a value that has just been loaded or written. */
  long nextDeadline() {
    return hasLifetime() ? elapsed.getAsLong() + Math.min(lifetime, NEVER / 2) : NEVER;
  }

  boolean hasPassed(long deadline) {
    return deadline != NEVER && (deadline == PASSED || deadline <= elapsed.getAsLong());
  }

  boolean isLive(V value, long deadline) {
    Instant own = stated == null ? null : stated.apply(value);
    return !hasPassed(deadline) && (own == null || own.isAfter(clock.instant()));
  }

  /** Adds up a clock's steps forwards, so that a step back lengthens no lifetime. */
  private static final class Forwards implements LongSupplier {
    private final InstantSource clock;
    private long last;
    private long elapsed;

    Forwards(InstantSource clock) {
      this.clock = clock;
      last = clock.millis();
    }

    @Override
    public synchronized long getAsLong() {
      long now = clock.millis();
      elapsed += Math.max(0, now - last);
      last = now;
      return elapsed;
    }
  }
}
