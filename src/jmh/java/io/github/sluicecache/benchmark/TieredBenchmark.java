package io.github.sluicecache.benchmark;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Threads;
import io.github.sluicecache.cache.CacheStore;
import io.github.sluicecache.cache.FileStore;
import io.github.sluicecache.cache.TieredCache;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** The two-tier cache over a slow disk, and over a real file on the suite's traces. */
public final class TieredBenchmark {
  private static final int THREADS = 16;
  private static final long LATENCY_NANOS = 5_000_000;
  private static final int BLOCK = 512;

  private TieredBenchmark() {}

  public static void main(String[] args) throws Exception {
    if (List.of(args).contains("slow")) {
      slowDisk();
    } else {
      suite();
    }
  }

  /** Loads take 0.5 ms, so a get that waited for a 5 ms put would stand out. */
  private static void slowDisk() throws Exception {
    var writing = new AtomicInteger();
    var mostAtOnce = new AtomicInteger();
    var puts = new LongAdder();
    var onCallers = new LongAdder();
    Set<Thread> callers = ConcurrentHashMap.newKeySet();
    CacheStore<Long, Long> disk =
        CacheStore.of(
            new HashMap<>() {
              @Override
              public Long put(Long key, Long value) {
                onCallers.add(callers.contains(Thread.currentThread()) ? 1 : 0);
                mostAtOnce.accumulateAndGet(writing.incrementAndGet(), Math::max);
                LockSupport.parkNanos(LATENCY_NANOS);
                writing.decrementAndGet();
                puts.increment();
                return null;
              }
            });
    ExecutorService writers = Executors.newFixedThreadPool(THREADS);
    Admitter<Long> admitter =
        Admitter.builder().capacity(1_000_000).policy(Policy.always()).build();
    TieredCache<Long, Long> cache =
        TieredCache.builder(disk, admitter).writeBehind(writers, 4 << 20).ramEntries(1000).build();
    var keys = new AtomicLong();
    for (String phase : List.of("warm-up", "measured")) {
      var waits = new LongArrayList();
      puts.reset();
      long end = System.nanoTime() + 5_000_000_000L;
      Threads.race(
          THREADS,
          thread -> {
            callers.add(Thread.currentThread());
            var mine = new LongArrayList();
            for (long start; (start = System.nanoTime()) < end; ) {
              cache.get(keys.incrementAndGet(), key -> pause(key, LATENCY_NANOS / 10));
              mine.add(System.nanoTime() - start);
            }
            synchronized (waits) {
              waits.addAll(mine);
            }
          });
      waits.sort(null);
      System.out.printf(
          "%s: %d gets/s, median %.2f ms, 99.9%% %.2f ms, slowest %.2f ms; %d writes/s, %d at once,"
              + " %d on a caller's thread; %s%n",
          phase,
          waits.size() / 5,
          waits.getLong(waits.size() / 2) / 1e6,
          waits.getLong((int) (waits.size() * 0.999)) / 1e6,
          waits.getLong(waits.size() - 1) / 1e6,
          puts.sum() / 5,
          mostAtOnce.get(),
          onCallers.sum(),
          cache.storeStats());
    }
    writers.shutdownNow();
  }

  private static Long pause(Long key, long nanos) {
    LockSupport.parkNanos(nanos);
    return key;
  }

  private static void suite() throws IOException {
    System.out.println("Per 100 requests, as read hits in RAM + on disk / disk writes");
    System.out.println(
        "| Trace | Every eviction | S3-FIFO's filter | Sluice, penalty 0.1 | Sluice, penalty 0.5"
            + " |");
    double[][] mean = new double[4][3];
    List<Shared.Case> cases = Shared.middleCases();
    for (Shared.Case each : cases) {
      Trace trace = each.trace();
      int size = (int) (Profile.of(trace).footprint() / 10);
      AdmitterBuilder admitter = Admitter.builder().capacity(size).itemBytes(BLOCK).seed(1);
      double[][] row = {
        play(trace, size, file -> tiered(file, admitter.policy(Policy.always()), size)),
        play(trace, size, file -> new S3Filter(file, size)),
        play(
            trace,
            size,
            file -> tiered(file, admitter.policy(Policy.adaptive()).writePenalty(0.1), size)),
        play(trace, size, file -> tiered(file, admitter.writePenalty(0.5), size))
      };
      print(each.name(), row);
      for (int i = 0; i < 12; i++) {
        mean[i / 3][i % 3] += row[i / 3][i % 3] / cases.size();
      }
    }
    print("Mean", mean);
  }

  private static void print(String name, double[][] row) {
    System.out.print("| " + name + " |");
    for (double[] cell : row) {
      System.out.printf(" %.1f + %.1f / %.1f |", cell[0], cell[1], cell[2]);
    }
    System.out.println();
  }

  private interface Tiers {
    void read(long key, Function<Long, byte[]> loader);

    void write(long key, byte[] value);

    long ramHits();
  }

  private static double[] play(Trace trace, int size, Function<FileStore, Tiers> factory)
      throws IOException {
    Path path = Files.createTempFile("tiered", ".bin");
    try (var file = new FileStore(path, size, BLOCK)) {
      Tiers tiers = factory.apply(file);
      byte[] block = new byte[BLOCK];
      var loads = new LongAdder();
      long reads = 0;
      for (int i = 0; i < trace.length(); i++) {
        if (trace.operation(i) == Operation.READ) {
          reads++;
          tiers.read(
              trace.key(i),
              key -> {
                loads.increment();
                return block;
              });
        } else {
          tiers.write(trace.key(i), block);
        }
      }
      double scale = 100.0 / trace.length();
      return new double[] {
        scale * (double) tiers.ramHits(),
        scale * (double) (reads - loads.sum() - tiers.ramHits()),
        scale * (double) file.bytesWritten() / BLOCK
      };
    } finally {
      Files.delete(path);
    }
  }

  private static Tiers tiered(FileStore file, AdmitterBuilder admitter, int size) {
    TieredCache<Long, byte[]> cache =
        TieredCache.builder(file, admitter.<Long>build())
            .writeBehind(Runnable::run, 1 << 20)
            .ramEntries(size / 10)
            .build();
    return new Tiers() {
      @Override
      public void read(long key, Function<Long, byte[]> loader) {
        cache.get(key, loader);
      }

      @Override
      public void write(long key, byte[] value) {
        cache.put(key, value);
      }

      @Override
      public long ramHits() {
        return cache.stats().ramHits();
      }
    };
  }

  /** Writes what had two hits in RAM, or missed while in a ghost list as long as the disk. */
  private static final class S3Filter implements Tiers {
    private static final int ENOUGH = 2;

    private final LongLinkedOpenHashSet ghosts = new LongLinkedOpenHashSet();
    private final Cache<Long, AtomicInteger> ram;
    private final FileStore disk;
    private long ramHits;

    S3Filter(FileStore disk, int size) {
      this.disk = disk;
      this.ram =
          Caffeine.newBuilder()
              .maximumSize(size / 10)
              .executor(Runnable::run)
              .<Long, AtomicInteger>evictionListener(
                  (key, hits, cause) -> evicted(key, hits.get(), size))
              .build();
    }

    private void evicted(long key, int hits, int size) {
      if (disk.contains(key)) {
        return;
      } else if (hits >= ENOUGH) {
        disk.put(key, new byte[BLOCK]);
      } else if (ghosts.add(key) && ghosts.size() > size) {
        ghosts.removeFirstLong();
      }
    }

    @Override
    public void read(long key, Function<Long, byte[]> loader) {
      AtomicInteger hits = ram.getIfPresent(key);
      if (hits != null) {
        hits.incrementAndGet();
        ramHits++;
      } else if (disk.get(key) != null) {
        ram.put(key, new AtomicInteger());
      } else {
        write(key, loader.apply(key));
      }
    }

    @Override
    public void write(long key, byte[] value) {
      disk.remove(key);
      AtomicInteger hits = ram.asMap().get(key);
      ram.put(key, hits != null ? hits : new AtomicInteger(ghosts.remove(key) ? ENOUGH : 0));
    }

    @Override
    public long ramHits() {
      return ramHits;
    }
  }
}
