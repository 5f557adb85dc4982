package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.internal.stats.Counts;
import io.github.sluicecache.internal.stats.StatsCounter;
import io.github.sluicecache.internal.util.Require;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Caffeine cache in RAM above a {@link CacheStore} on disk. Every value enters RAM, and is
 * written to disk in the background when RAM evicts it, if the admitter allows. No get waits for a
 * disk write.
 *
 * <pre>{@code
 * Map<String, byte[]> disk = new ConcurrentHashMap<>(); // your disk cache
 * ExecutorService writers = Executors.newFixedThreadPool(4);
 * Admitter<String> admitter = Admitter.builder().capacity(1_000_000).build();
 *
 * try (TieredCache<String, byte[]> cache = TieredCache.builder(CacheStore.of(disk), admitter)
 *     .ramEntries(10_000).writeBehind(writers, 64 << 20).build()) {
 *   byte[] block = cache.get("volume-7/42", key -> new byte[4096]); // your slow read
 * }
 * writers.shutdown();
 * }</pre>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TieredCache<K, V> extends CacheWrapper<K, V> {
  /** Even an empty value takes room, for its key and its bookkeeping. */
  private static final int LEAST_BYTES = 16;

  /*
   * An item is served only while its version is current, so RAM needs no lock in common with the
   * disk. Nothing slow runs under Caffeine's locks: its listener only queues a write, and the
   * thread that caused the eviction hands that to the executor afterwards, in case the executor
   * runs it inline.
   */

  private final RamResidents<K, V> residents = new RamResidents<>(tier);
  private final Expiry<V> expiry = tier.guard.expiry;
  private final Cache<StoreKey, Item<V>> ram;
  private final Queue<Runnable> evictions = new ConcurrentLinkedQueue<>();

  /** Counts the hits in RAM and the misses of both tiers, faster than a {@link LongAdder} would. */
  private final StatsCounter reads = new StatsCounter();

  private final LongAdder diskHits = new LongAdder();
  private final Runnable startWrites = this::startWrites;

  TieredCache(TieredCacheBuilder<K, V> settings, long ramSize, boolean inBytes) {
    super(settings.buildTier(), settings.loadPatience);
    Caffeine<StoreKey, Item<V>> builder =
        Caffeine.newBuilder().executor(Runnable::run).evictionListener(this::evicted);
    ram =
        (inBytes
                ? builder.maximumWeight(ramSize).weigher(this::weigh)
                : builder.maximumSize(ramSize))
            .build();
  }

  /**
   * {@return a builder, which needs the size of RAM and an executor for the disk writes}
   *
   * @param disk the cache beneath RAM
   * @param admitter an admitter for that cache alone, with its capacity
   * @param <K> the type of the keys
   * @param <V> the type of the values
   */
  public static <K, V> TieredCacheBuilder<K, V> builder(
      CacheStore<K, V> disk, Admitter<? super K> admitter) {
    return new TieredCacheBuilder<>(disk, admitter);
  }

  /** Caffeine never evicts what weighs nothing. */
  private int weigh(StoreKey key, Item<V> item) {
    return (int) Math.max(LEAST_BYTES, Math.min(Integer.MAX_VALUE, tier.sizes.onHeap(item)));
  }

  @Override
  @Nullable V readRam(K key, long hash) {
    Item<V> item = ram.getIfPresent(new StoreKey(key, hash));
    startWrites();
    if (item == null || !item.isCurrent(expiry)) {
      return null;
    }
    reads.recordReadHit(0);
    if (!item.used) {
      item.used = true;
    }
    return item.value;
  }

  @Override
  @Nullable V lookUp(K key, long hash) {
    V value = readRam(key, hash);
    return value != null ? value : promote(key, hash);
  }

  private @Nullable V promote(K key, long hash) {
    Item<V> item = residents.promote(key, hash);
    if (item == null) {
      return null;
    }
    diskHits.increment();
    install(item);
    startWrites();
    return item.value;
  }

  /** Had the misses come one after another, RAM would have absorbed all but the first. */
  @Override
  Runnable keep(KeyRecord<V> record, long version, V value, int gets) {
    install(residents.loaded(record, version, value));
    reads.recordUndecided(1, 0);
    for (int i = 1; i < gets; i++) {
      reads.recordReadHit(0);
    }
    return startWrites;
  }

  @Override
  void countMisses(int count) {
    super.countMisses(count);
    reads.recordUndecided(count, 0);
  }

  @Override
  public void put(K key, V value) {
    StoreTier.Change<V> change =
        residents.write(key, tier.admissions.hash(key), Require.present("value", value));
    install(requireNonNull(change.item()));
    startWrites();
    tier.raise(change);
  }

  @Override
  public void invalidate(K key) {
    long hash = tier.admissions.hash(key);
    StoreTier.Change<V> change = tier.invalidate(key, hash);
    residents.discarded(ram.asMap().remove(new StoreKey(key, hash)));
    startWrites();
    tier.raise(change);
  }

  @Override
  public void invalidateAll() {
    try {
      super.invalidateAll();
    } finally {
      ram.asMap().keySet().forEach(key -> residents.discarded(ram.asMap().remove(key)));
    }
  }

  /**
   * Offers what RAM holds to the disk, so that a persistent disk has it after a restart. Items that
   * RAM has served are written whatever the policy says, the hottest first in line for the write
   * budget. RAM keeps them all. This also finishes the queued writes and retries the pending
   * removals, all on this thread.
   */
  @Override
  public synchronized void flush() {
    // The hottest are written last, so that a disk which runs out of room keeps them.
    var writes = new ArrayDeque<Runnable>();
    Collection<Item<V>> hottest =
        ram.policy().eviction().orElseThrow().hottest(Integer.MAX_VALUE).values();
    Consumer<Item<V>> decide =
        item -> Stream.ofNullable(residents.persist(item)).forEach(writes::addFirst);
    tier.flush(
        () -> {
          try {
            Throwables.attemptAll(hottest, decide);
          } finally {
            Throwables.attemptAll(writes, Runnable::run);
          }
        });
  }

  /** {@return the counts of both tiers so far} */
  public TieredStats stats() {
    Counts counts = reads.totals().calls();
    return new TieredStats(
        counts.hits(),
        diskHits.sum(),
        counts.misses(),
        ram.estimatedSize(),
        admitter().actualStats(),
        storeStats());
  }

  /** Puts an item in RAM, and takes it out again if a later change has overtaken it. */
  private void install(Item<V> item) {
    StoreKey key = item.record.key;
    residents.discarded(ram.asMap().put(key, item));
    if (!item.record.isAt(item.version) && ram.asMap().remove(key, item)) {
      residents.discarded(item);
    }
  }

  private void evicted(@Nullable StoreKey key, @Nullable Item<V> item, RemovalCause cause) {
    Runnable write = residents.evicted(requireNonNull(item));
    if (write != null) {
      evictions.add(write);
    }
  }

  private void startWrites() {
    for (Runnable write; (write = evictions.poll()) != null; ) {
      write.run();
    }
    tier.guard.removals.prompt();
  }
}
