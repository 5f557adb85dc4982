package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The settings that all the wrappers share. None is needed for values that can be measured.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 * @param <B> the type of the builder
 */
public abstract sealed class WrapperBuilder<K, V, B extends WrapperBuilder<K, V, B>>
    permits AdmittingCache.Builder, TieredCacheBuilder {
  private final CacheStore<K, V> store;
  private final Admitter<? super K> admitter;
  private @Nullable ToLongFunction<? super V> sizer;
  private @Nullable Predicate<? super K> forced;
  private @Nullable Predicate<? super K> forbidden;
  private @Nullable Duration lifetime;
  private @Nullable Function<? super V, @Nullable Instant> deadline;
  private @Nullable InstantSource clock;
  private long queueBytes;
  private boolean toleratesFailures;
  @Nullable Executor executor;
  Duration loadPatience = Duration.ofSeconds(10);

  WrapperBuilder(CacheStore<K, V> store, Admitter<? super K> admitter) {
    this.store = Require.present("store", store);
    this.admitter = Require.present("admitter", admitter);
  }

  @SuppressWarnings("unchecked")
  private B self() {
    return (B) this;
  }

  /**
   * Says how to measure a value. Without this, the wrapper measures arrays of primitives, strings,
   * byte buffers and numbers. It refuses any other value where a limit in bytes depends on its
   * size.
   *
   * @param bytes gives a value's size on the device
   * @return this builder
   */
  public final B sizes(ToLongFunction<? super V> bytes) {
    sizer = Require.present("bytes", bytes);
    return self();
  }

  /**
   * Admits some keys whatever the policy, the write filter and the cost mode say. The write budget
   * still applies.
   *
   * @param keys picks the keys
   * @return this builder
   */
  public final B force(Predicate<? super K> keys) {
    forced = Require.present("keys", keys);
    return self();
  }

  /**
   * Never stores some keys, even if they are forced too.
   *
   * @param keys picks the keys
   * @return this builder
   */
  public final B forbid(Predicate<? super K> keys) {
    forbidden = Require.present("keys", keys);
    return self();
  }

  /**
   * Expires each value a fixed time after it was loaded or written, in whichever tier it is.
   * Setting the system's clock does not affect that time. The deadlines are kept on the heap with
   * their keys, so what the store held before a restart is not served. Use {@link #expireAt} for a
   * large or persistent store.
   *
   * @param lifetime the time, at least a millisecond
   * @return this builder
   * @throws IllegalArgumentException if it is under a millisecond
   */
  public final B expireAfterWrite(Duration lifetime) {
    if (Require.present("lifetime", lifetime).compareTo(Duration.ofMillis(1)) < 0) {
      throw Require.invalid("lifetime", lifetime, "at least a millisecond");
    }
    this.lifetime = lifetime;
    return self();
  }

  /**
   * Expires each value at a time that it carries, and which the store must keep with it.
   *
   * @param deadline gives the time, or null for never
   * @return this builder
   */
  public final B expireAt(Function<? super V, @Nullable Instant> deadline) {
    this.deadline = Require.present("deadline", deadline);
    return self();
  }

  /**
   * Sets the clock of expiry.
   *
   * @param clock the clock, by default the system's
   * @return this builder
   */
  public final B clock(InstantSource clock) {
    this.clock = Require.present("clock", clock);
    return self();
  }

  /**
   * Stores loaded and evicted values in the background. A queued value can be read, and a later
   * write or invalidation cancels it. One that finds the queue full is dropped and counted.
   *
   * @param executor runs each write as a task, and also the retries of failed removals; it must run
   *     or reject every task
   * @param queueBytes the most bytes that may be waiting or being written
   * @return this builder
   * @throws IllegalArgumentException if the bytes are below 1
   */
  public final B writeBehind(Executor executor, long queueBytes) {
    this.queueBytes = Require.atLeast("queueBytes", queueBytes, 1);
    this.executor = Require.present("executor", executor);
    return self();
  }

  /**
   * Counts and logs whatever the store throws, in place of throwing them. A failed read is then a
   * miss, and a loaded value is served even if it cannot be stored.
   *
   * @return this builder
   */
  public final B tolerateStoreFailures() {
    toleratesFailures = true;
    return self();
  }

  /**
   * Sets how long a get waits for another's load of its key, before it takes that load to be stuck
   * and runs its own loader. Later arrivals wait a few times longer, so that they do not all ask
   * the backing store at once.
   *
   * @param patience by default ten seconds; at zero no load is shared
   * @return this builder
   * @throws IllegalArgumentException if it is negative or over a year
   */
  public final B loadPatience(Duration patience) {
    if (Require.present("loadPatience", patience).isNegative() || patience.toDays() > 365) {
      throw Require.invalid("loadPatience", patience, "from zero to a year");
    }
    loadPatience = patience;
    return self();
  }

  StoreTier<K, V> buildTier() {
    Admitter.Wrapped<? super K> wrapped = admitter.wrap();

    var admissions = new Admissions<K>(wrapped, forced, forbidden, store.comparesArraysByContent());
    var sizes = new Sizes<V>(sizer, wrapped, /* limitsHeap= */ executor != null);
    var guard =
        new GuardedStore<>(
            store,
            new Expiry<V>(lifetime, deadline, clock),
            new StoreFailures(toleratesFailures),
            admitter,
            executor);
    return new StoreTier<>(
        guard, admissions, sizes, new WriteQueue<>(guard, admissions, sizes, executor, queueBytes));
  }
}
