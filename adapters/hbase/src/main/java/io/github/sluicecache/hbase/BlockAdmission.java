package io.github.sluicecache.hbase;

import io.github.sluicecache.Keys;
import io.github.sluicecache.internal.host.HostSettings;
import io.github.sluicecache.internal.host.HostedAdmitter;
import io.github.sluicecache.internal.host.RecentRefusals;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.conf.ConfigurationObserver;
import org.apache.hadoop.hbase.io.ByteBuffAllocator;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.apache.hadoop.hbase.io.hfile.BlockType;
import org.apache.hadoop.hbase.io.hfile.CacheStats;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.CacheableDeserializer;
import org.apache.hadoop.hbase.io.hfile.bucket.BucketCache;
import org.apache.hadoop.hbase.nio.ByteBuff;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Decides which data blocks go to HBase's disk cache. Nothing that goes wrong in Sluice leaves this
 * class. Thread-safe.
 */
final class BlockAdmission implements ConfigurationObserver {
  /*
   * A reader that misses goes on to offer the block on the same thread. That tells demand from
   * prefetch and cache-on-write, which offer blocks that nobody looked for.
   */

  /** The share of the budget's burst that only blocks of IN_MEMORY families may spend. */
  private static final double RESERVE = 0.1;

  /** A copy, since the reader's own buffer goes back to a pool. */
  private static final class Refused {
    final byte[] bytes;
    final CacheableDeserializer<Cacheable> deserializer;
    final boolean inMemory;

    /** Whether a later reader has had it written. Guarded by this. */
    boolean written;

    Refused(Cacheable block, boolean inMemory) {
      this.bytes = new byte[block.getSerializedLength()];
      this.deserializer = block.getDeserializer();
      this.inMemory = inMemory;
      block.serialize(ByteBuffer.wrap(bytes), /* includeNextBlockMetadata= */ true);
    }

    Cacheable toBlock() throws IOException {
      return deserializer.deserialize(
          ByteBuff.wrap(ByteBuffer.wrap(bytes.clone())), ByteBuffAllocator.HEAP);
    }
  }

  @SuppressWarnings("ThreadLocalUsage") // Caches are few and long-lived, and must not share this.
  private final ThreadLocal<@Nullable BlockCacheKey> lastMiss = new ThreadLocal<>();

  private final RecentRefusals<BlockCacheKey, Refused> refusals =
      new RecentRefusals<>(TimeUnit.SECONDS.toNanos(10), System::nanoTime);
  private final AtomicLong dropsClaimed = new AtomicLong();
  private final BucketCacheSettings cache;
  private final CacheStats stats;
  private final BlockCache disk;
  private final HostedAdmitter admitter;
  private Map<String, String> applied;

  BlockAdmission(
      Configuration conf, BucketCacheSettings cache, HostSettings settings, BlockCache disk) {
    this.cache = cache;
    this.disk = disk;
    stats = disk.getStats();
    applied = conf.getPropsWithPrefix(BucketCacheSettings.PREFIX);
    admitter = new HostedAdmitter("hbase", settings);
    // HBase 2.5 deletes its map once it has loaded it, so a crash loses a persistent cache too. 2.6
    // keeps the map, and may still be loading it.
    if (!cache.isPersistent() || (BucketCacheSettings.IS_HBASE_2_5 && disk.getBlockCount() == 0)) {
      admitter.startsEmpty();
    }
    warnOfMapWrites(conf);
  }

  /** Follows any change of the budget. */
  private void warnOfMapWrites(Configuration conf) {
    admitter
        .writeBudget()
        .flatMap(budget -> cache.mapWarning(conf, budget.bytesPerSecond()))
        .ifPresent(warning -> LoggerFactory.getLogger(BlockAdmission.class).warn(warning));
  }

  /** A bad setting leaves the old ones in force, since the server must go on running. */
  @Override
  public synchronized void onConfigurationChange(Configuration conf) {
    try {
      Map<String, String> given = conf.getPropsWithPrefix(BucketCacheSettings.PREFIX);
      // A reload for some other reason must not undo what was set through JMX.
      if (!given.equals(applied)) {
        admitter.reconfigure(cache.admitter(conf));
        applied = given;
        warnOfMapWrites(conf);
      }
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(BlockAdmission.class)
          .warn("Sluice keeps its old settings: " + e.getMessage());
    }
  }

  /**
   * Takes the disk cache's answer to a look-up, and returns that block or one that was just
   * refused.
   *
   * @param demand false for compactions, scans that cache nothing, and HBase's own checks
   */
  @Nullable Cacheable onLookUp(BlockCacheKey key, @Nullable Cacheable found, boolean demand) {
    try {
      if (demand) {
        lastMiss.set(found == null ? key : null);
      }
      if (found == null) {
        return recall(key, demand);
      } else if (demand && isData(found)) {
        admitter.hit(hash(key), found.getSerializedLength());
      }
    } catch (IOException | RuntimeException | LinkageError e) {
      admitter.fault(e);
    }
    return found;
  }

  /**
   * A block that is wanted again gets a new decision, without a second read of the file. The copy
   * stays after it is written, for readers that looked at the disk just before.
   */
  private @Nullable Cacheable recall(BlockCacheKey key, boolean demand) throws IOException {
    Refused refused = admitter.isShadowMode() ? null : refusals.get(key);
    if (refused == null) {
      return null;
    }
    Cacheable block = refused.toBlock();
    if (demand) {
      lastMiss.set(null);
      synchronized (refused) {
        if (refused.written) {
          admitter.hit(hash(key), refused.bytes.length);
        } else {
          admitter.servedFromMemory();
          refused.written =
              decide(hash(key), refused.bytes.length, /* missed= */ true, refused.inMemory);
          if (refused.written) {
            write(key, block, refused.inMemory, /* wait= */ false);
          }
        }
      }
    }
    return block;
  }

  /** Writes a data block to the disk cache if it is admitted. */
  void offer(BlockCacheKey key, Cacheable block, boolean inMemory, boolean wait) {
    if (isAdmitted(key, block, inMemory)) {
      write(key, block, inMemory, wait);
    }
  }

  private void write(BlockCacheKey key, Cacheable block, boolean inMemory, boolean wait) {
    long drops = stats.getFailedInserts();
    disk.cacheBlock(typed(key, block), block, inMemory, wait);
    refundIfDropped(key, block, drops);
  }

  /**
   * A scan's keys have no type. HBase 2.6 fills it in, but 2.5 dies on such a key at shutdown, when
   * it saves its map.
   */
  private static BlockCacheKey typed(BlockCacheKey key, Cacheable block) {
    return key.getBlockType() == null && BucketCacheSettings.IS_HBASE_2_5
        ? new BlockCacheKey(
            key.getHfileName(), key.getOffset(), key.isPrimary(), block.getBlockType())
        : key;
  }

  private boolean isAdmitted(BlockCacheKey key, Cacheable block, boolean inMemory) {
    try {
      boolean missed = key.equals(lastMiss.get());
      if (missed) {
        lastMiss.set(null);
      }
      boolean admitted = decide(hash(key), block.getSerializedLength(), missed, inMemory);
      // HBase alone would read a block again if it fits no bucket.
      if (missed && !admitted && block.getSerializedLength() <= cache.largestBlock()) {
        refusals.add(key, new Refused(block, inMemory), block.getSerializedLength());
      }
      return admitted;
    } catch (RuntimeException | LinkageError e) {
      return admitter.fault(e);
    }
  }

  private boolean decide(long hash, int bytes, boolean missed, boolean inMemory) {
    if (!inMemory && admitter.cutsIntoReserve(bytes, RESERVE)) {
      admitter.refuseForReserve(hash, bytes, missed);
      return false;
    } else if (!missed) {
      return admitter.unasked(hash, bytes);
    }
    return inMemory ? admitter.favouredMiss(hash, bytes) : admitter.miss(hash, bytes);
  }

  private void refundIfDropped(BlockCacheKey key, Cacheable block, long dropsBefore) {
    try {
      int bytes = block.getSerializedLength();
      // A block too large for any bucket is dropped later, by a writer thread that tells nobody.
      if ((stats.getFailedInserts() > dropsBefore && claimDrop()) || bytes > cache.largestBlock()) {
        admitter.writeFailed(hash(key), bytes);
      }
    } catch (RuntimeException | LinkageError e) {
      admitter.fault(e);
    }
  }

  /**
   * A full queue shows only in a count that all threads share. Each drop is claimed once, so the
   * refunds add up even when a racing thread takes the blame for one.
   */
  private boolean claimDrop() {
    while (true) {
      // In this order, so that no claim is compared with a count from before it.
      long claimed = dropsClaimed.get();
      if (claimed >= stats.getFailedInserts()) {
        return false;
      } else if (dropsClaimed.compareAndSet(claimed, claimed + 1)) {
        return true;
      }
    }
  }

  void onEvicted(BlockCacheKey key) {
    try {
      refusals.remove(key);
      admitter.invalidated(hash(key));
    } catch (RuntimeException | LinkageError e) {
      admitter.fault(e);
    }
  }

  /** Precedes the eviction of a file's blocks, of which HBase would give only the number. */
  void onEvicting(String name, long first, long last) {
    try {
      refusals.removeIf(key -> name.equals(key.getHfileName()));
      Field index = BucketCache.class.getDeclaredField("blocksByHFile");
      index.setAccessible(true);
      @SuppressWarnings("unchecked")
      var blocks = (NavigableSet<BlockCacheKey>) index.get(disk);
      blocks
          .subSet(new BlockCacheKey(name, first), true, new BlockCacheKey(name, last), true)
          .forEach(key -> admitter.invalidated(hash(key)));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      admitter.fault(e);
    }
  }

  boolean isOutOfBudgetFor(Cacheable block) {
    return admitter.cutsIntoReserve(block.getSerializedLength(), RESERVE);
  }

  void close() {
    admitter.close();
  }

  static boolean isData(Cacheable block) {
    BlockType type = block.getBlockType();
    return type == null || type.isData();
  }

  private static long hash(BlockCacheKey key) {
    return Keys.hash(String.valueOf(key.getHfileName()), key.getOffset());
  }
}
