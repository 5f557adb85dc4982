package io.github.sluicecache.cache;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** When values expire: a fixed time after they are obtained, when they say so, or the sooner. */
record Lifetimes<V>(
    @Nullable Duration fixed,
    @Nullable Function<? super V, @Nullable Instant> stated,
    InstantSource clock) {

  boolean areFinite() {
    return fixed != null || stated != null;
  }

  /** Starts the life of a value that has just been loaded or written. */
  ExpiringValue<V> start(V value) {
    if (fixed == null) {
      return resume(value, ExpiringValue.NEVER);
    }
    long now = clock.millis();
    long deadline = now + TimeUnit.MILLISECONDS.convert(fixed);
    return resume(value, deadline < now ? ExpiringValue.NEVER : deadline);
  }

  /** Continues the life of a value that was stored with a deadline. */
  ExpiringValue<V> resume(V value, long deadline) {
    Instant own = stated == null ? null : stated.apply(value);
    if (own == null) {
      return new ExpiringValue<>(value, deadline);
    }
    // The conversion saturates, so Instant.MAX is simply never.
    Duration sinceEpoch = Duration.ofSeconds(own.getEpochSecond(), own.getNano());
    return new ExpiringValue<>(
        value, Math.min(deadline, TimeUnit.MILLISECONDS.convert(sinceEpoch)));
  }

  boolean hasPassed(long deadline) {
    return deadline != ExpiringValue.NEVER
        && (deadline == ExpiringValue.ALREADY || deadline <= clock.millis());
  }
}
