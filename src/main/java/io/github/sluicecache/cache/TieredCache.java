package io.github.sluicecache.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.github.sluicecache.cache.LowerTier.Resident;
import io.github.sluicecache.support.Require;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A Caffeine cache in RAM above a {@link CacheStore} on disk. Every value enters RAM, and is
 * written to disk in the background when RAM evicts it, if the admitter allows. Build one with
 * {@link AdmittingCache.Builder#buildTiered}, and write to the source of truth before {@link #put}.
 *
 * <p>It is thread-safe if the store is, and no call waits for a disk write. Whatever the store
 * throws, neither tier serves a value that has been replaced, invalidated or has expired.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TieredCache<K, V> {

  /*
   * A resident is served only while its ticket stands, so RAM needs no lock in common with the disk.
   * Nothing slow runs under Caffeine's locks: its listener only queues a write, and the thread that
   * caused the eviction hands that to the executor afterwards, in case the executor runs it inline.
   */

  private final Tier<K, V> tier;
  private final LowerTier<K, V> disk;
  private final Cache<Object, Resident<K, V>> ram;
  private final Queue<Runnable> evictions = new ConcurrentLinkedQueue<>();
  private final LongAdder ramHits = new LongAdder();
  private final Target target = new Target();
  private final Loads<K, V> loads;

  TieredCache(Tier<K, V> tier, long ramSize, boolean inBytes) {
    this.tier = tier;
    this.disk = new LowerTier<>(tier);
    this.loads = new Loads<>(tier.store(), target);
    Caffeine<Object, Resident<K, V>> builder =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .evictionListener(this::evicted)
            .removalListener((id, resident, cause) -> disk.discarded(resident));
    if (inBytes) {
      builder.maximumWeight(ramSize).weigher((id, resident) -> weigh(resident));
    } else {
      builder.maximumSize(ramSize);
    }
    InstantSource clock = tier.store().lifetimes.clock();
    if (tier.store().lifetimes.areFinite()) {
      builder
          .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
          .expireAfter(
              Expiry.<Object, Resident<K, V>>writing(
                  (id, resident) ->
                      Duration.ofMillis(resident.item.deadline()).minusMillis(clock.millis())));
    }
    this.ram = builder.build();
  }

  /** Caffeine never evicts what weighs nothing. */
  private int weigh(Resident<K, V> resident) {
    long bytes = tier.admissions().bytes(resident.value());
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, bytes));
  }

  /**
   * {@return the cached value, or null} A {@link #put} of the same key after a miss counts as part
   * of this access. It is still a write, so use a loader if it could race with a newer one.
   *
   * @param key the item's key
   */
  public @Nullable V get(K key) {
    return tier.get(key, target);
  }

  /**
   * {@return the cached value, or else the loaded one} That is cached in RAM if the key was not
   * written or invalidated meanwhile. Threads that miss together share one load, and its failure. A
   * loader may use this cache, even for its own key, but must not wait for another thread to load
   * that key.
   *
   * @param key the item's key
   * @param loader reads the source of truth, and may return null
   */
  public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> loader) {
    return loads.get(key, loader);
  }

  /**
   * {@return the future result of {@link #get(Object, Function)}} Cancelling it does not stop the
   * load, which others may share.
   *
   * @param key the item's key
   * @param loader starts a read of the source of truth, which may find null
   * @param executor calls the store and the loader, so that the caller's thread waits for neither
   */
  public CompletableFuture<@Nullable V> getAsync(
      K key,
      Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader,
      Executor executor) {
    Require.present("loader", loader);
    Require.present("executor", executor);
    V value = readRam(Identity.of(key));
    return value == null
        ? loads.getAsync(key, loader, executor)
        : CompletableFuture.completedFuture(value);
  }

  /**
   * {@return the values that exist, in the order of the keys} It is {@link #get(Object, Function)}
   * for each key, with one load of those that are neither cached nor being loaded.
   *
   * @param keys the items' keys
   * @param loader reads the source of truth; what it returns for other keys is ignored
   */
  public Map<K, V> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends Map<? extends K, ? extends V>> loader) {
    return loads.getAll(keys, loader);
  }

  /**
   * Puts a new value in RAM, and removes the old one from disk on this thread.
   *
   * @param key the item's key
   * @param value its value
   */
  public void put(K key, V value) {
    RuntimeException failure = disk.replace(key, value, this::install);
    startWrites();
    tier.store().faults.raise(failure);
  }

  /**
   * Drops an item from both tiers, along with any load or write of it that is under way.
   *
   * @param key the item's key
   */
  public void invalidate(K key) {
    RuntimeException failure = disk.drop(key);
    discardIfStale(Identity.of(key));
    startWrites();
    tier.store().faults.raise(failure);
  }

  /**
   * Drops some items. A failure on one does not spare the others.
   *
   * @param keys the items' keys
   */
  public void invalidateAll(Iterable<? extends K> keys) {
    Chores.<K>forEach(Require.present("keys", keys), this::invalidate);
  }

  /** Drops every item, load and queued write, even if the store cannot clear itself. */
  public void invalidateAll() {
    // Only this reaches what has just expired, which Caffeine keeps but hides from iteration.
    ram.invalidateAll();
    RuntimeException failure = tier.store().invalidateAll();
    ram.asMap().keySet().forEach(this::discardIfStale);
    startWrites();
    tier.store().faults.raise(failure);
  }

  /** {@return the reads that RAM has served} The admitter counts those that reach the disk. */
  public long ramHits() {
    return ramHits.sum();
  }

  /** {@return the store's failures so far, and the state of the queue} */
  public StoreStats storeStats() {
    return disk.storeStats();
  }

  /** Returns the entries that take room in RAM, fit to serve or not. */
  long ramEntries() {
    return ram.estimatedSize();
  }

  private @Nullable V readRam(Object id) {
    Resident<K, V> resident = ram.getIfPresent(id);
    if (resident == null || !resident.isCurrent()) {
      return null;
    }
    ramHits.increment();
    return resident.value();
  }

  /** Puts a resident in RAM, unless a later change has overtaken it. */
  private void install(Resident<K, V> resident) {
    ram.asMap()
        .compute(
            resident.ticket.id,
            (id, old) -> {
              if (resident.isCurrent()) {
                return resident;
              }
              disk.discarded(resident);
              return old;
            });
  }

  /** Unlike {@code computeIfPresent}, {@code compute} also removes an entry that has expired. */
  private void discardIfStale(Object id) {
    ram.asMap().compute(id, (unused, held) -> (held != null && held.isCurrent()) ? held : null);
  }

  private void evicted(@Nullable Object id, @Nullable Resident<K, V> resident, RemovalCause cause) {
    Runnable write = disk.demote(resident);
    if (write != null) {
      evictions.add(write);
    }
  }

  private void startWrites() {
    for (Runnable write; (write = evictions.poll()) != null; ) {
      write.run();
    }
  }

  private final class Target implements Loads.Target<K, V> {
    @Override
    public @Nullable V lookUp(K key, Object id) {
      V value = readRam(id);
      if (value == null) {
        Resident<K, V> promoted = disk.read(key, id);
        if (promoted != null) {
          install(promoted);
          value = promoted.value();
        }
      }
      startWrites();
      return value;
    }

    /** Had the misses come one after another, RAM would have absorbed all but the first. */
    @Override
    public Runnable keep(K key, @Nullable V value, Ticket ticket, int misses) {
      Resident<K, V> resident = disk.loaded(key, value, ticket);
      if (resident != null) {
        install(resident);
        ramHits.add(misses - 1L);
      }
      return TieredCache.this::startWrites;
    }
  }
}
