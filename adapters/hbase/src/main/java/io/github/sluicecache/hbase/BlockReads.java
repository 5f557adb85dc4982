package io.github.sluicecache.hbase;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hbase.io.hfile.BlockCacheKey;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that readers have missed and are fetching, so that others can wait for them. HBase
 * does this itself with a lock and a second look, but it hides that look from an external cache.
 * Thread-safe.
 */
final class BlockReads {
  private static final long PATIENCE_MILLIS = 500;
  private static final int MOST_UNCACHED_FILES = 4096;

  private record Read(BlockCacheKey key, CountDownLatch done) {}

  private final ConcurrentMap<BlockCacheKey, Read> reads = new ConcurrentHashMap<>();

  /** The files whose blocks were missed and then not offered. It is no use waiting for those. */
  private final Set<String> uncached = ConcurrentHashMap.newKeySet();

  @SuppressWarnings("ThreadLocalUsage") // Caches are few and long-lived, and must not share this.
  private final ThreadLocal<@Nullable Read> own = new ThreadLocal<>();

  /** Waits for another thread's read of a block, or else makes this thread its reader. */
  void awaitOrOwn(BlockCacheKey key) {
    release();
    String file = String.valueOf(key.getHfileName());
    if (uncached.contains(file)) {
      return;
    }
    var mine = new Read(key, new CountDownLatch(1));
    Read other = reads.putIfAbsent(key, mine);
    if (other == null) {
      own.set(mine);
      return;
    }
    try {
      if (!other.done().await(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)) {
        if (uncached.size() >= MOST_UNCACHED_FILES) {
          uncached.clear();
        }
        uncached.add(file);
        finish(other);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Takes the news that a block has been offered to the cache. */
  void onOffered(BlockCacheKey key) {
    uncached.remove(String.valueOf(key.getHfileName()));
    Read read = reads.get(key);
    if (read != null) {
      finish(read);
    }
  }

  /** Ends this thread's read, if it has one. */
  void release() {
    Read read = own.get();
    if (read != null) {
      own.set(null);
      finish(read);
    }
  }

  private void finish(Read read) {
    reads.remove(read.key(), read);
    read.done().countDown();
  }
}
