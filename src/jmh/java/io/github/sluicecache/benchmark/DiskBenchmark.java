package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterStats;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Wear;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.RocksDbStore;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.rocksdb.RocksDB;

/** Replays real traces, as reads, through RocksDB on real files. Wear is the kernel's count. */
public final class DiskBenchmark {
  private static final int ITEM_BYTES = 8192;
  private static final int ENTRIES = 5000;
  private static final int ACCESSES = 300_000;

  private DiskBenchmark() {}

  public static void main(String[] args) throws IOException {
    RocksDB.loadLibrary();
    for (String name :
        List.of("web07.txt.xz", "arc-oltp.lis.xz", "cloudphysics.csv.xz", "w106.txt.xz")) {
      Trace trace = Shared.trace(name);
      System.out.printf(
          "%-20s without: %s; with: %s%n",
          name, replay(trace, Policy.always()), replay(trace, Policy.adaptive()));
    }
  }

  private static String replay(Trace trace, Policy policy) throws IOException {
    long capacity = (long) ENTRIES * ITEM_BYTES;
    var value = new byte[ITEM_BYTES];
    Admitter<Long> admitter =
        Admitter.builder().capacityBytes(capacity).policy(policy).seed(1).build();
    long before = Wear.bytesWritten();
    try (RocksDbStore<Long> store =
        RocksDbStore.open(
            Path.of("target", "disk-benchmark"),
            capacity,
            key -> ByteBuffer.allocate(8).putLong(key).array())) {
      store.clear();
      AdmittingCache<Long, byte[]> cache = AdmittingCache.of(store, admitter);
      for (int i = 0; i < Math.min(ACCESSES, trace.length()); i++) {
        cache.get(trace.key(i), key -> value);
      }
    }
    AdmitterStats stats = admitter.stats();
    long wear = Wear.bytesWritten() - before;
    return String.format(
        Locale.ROOT,
        "%.1f%% hits, %.0f MB, %.2f of the charge",
        100 * stats.hitRatio(),
        (double) wear / 1e6,
        (double) wear / (double) stats.bytesWritten());
  }
}
