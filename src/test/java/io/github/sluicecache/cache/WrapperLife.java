package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.cache.FaultyStore.Call;
import io.github.sluicecache.internal.hash.Hashing;
import java.io.IOError;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One seeded life of a wrapper over a persistent store. Threads read and write through outages,
 * slow calls, interrupts, expiry and kills, and every read is checked. Then the store heals, and
 * the wrapper must too. The seed fixes each thread's requests and the faults, but not how the
 * threads interleave.
 */
@SuppressWarnings("ThreadPriorityCheck") // Yielding makes the races likelier.
final class WrapperLife {
  private static final int THREADS = 4;
  private static final int KEYS = 48;
  private static final int RAM = 6;
  private static final long LIFETIME = 400;

  private record Value(int key, long version, long deadline) {}

  private final SplittableRandom random;
  private final AtomicLongArray source = new AtomicLongArray(KEYS);

  /** The version whose change has returned, below which no later read may be. */
  private final AtomicLongArray published = new AtomicLongArray(KEYS);

  private final Object[] writers = Stream.generate(Object::new).limit(KEYS).toArray();
  private final AtomicLong clock = new AtomicLong();
  private final FaultyStore<Integer, Value> store = new FaultyStore<>();
  private final Throwable[] failures = {
    FaultyStore.failure(), new IOException("EIO"), new IOError(new IOException("EIO"))
  };
  private final Path stateFile;
  private final boolean tiered;
  private final boolean writesBehind;
  private final boolean tolerant;
  private final int expiry;
  private ExecutorService executor;
  private CacheWrapper<Integer, Value> cache;

  WrapperLife(long seed, Path stateFile) {
    this.stateFile = stateFile;
    random = new SplittableRandom(seed);
    tiered = random.nextBoolean();
    writesBehind = tiered || random.nextBoolean();
    tolerant = random.nextBoolean();
    expiry = random.nextInt(3);
  }

  void live() throws Exception {
    start();
    try {
      for (int phases = random.nextInt(3, 8); phases > 0; phases--) {
        drawFaults();
        race();
        if (random.nextInt(4) == 0) {
          kill();
        }
      }
      checkRecovery();
    } finally {
      executor.shutdownNow();
    }
  }

  private void start() {
    executor = Executors.newFixedThreadPool(2);
    Admitter<Integer> admitter =
        Admitter.builder()
            .capacity(4 * KEYS)
            .policy(random.nextBoolean() ? Policy.rejectFirst() : Policy.always())
            .seed(random.nextLong())
            .stateFile(stateFile)
            .build();
    WrapperKind kind = tiered ? WrapperKind.TIERED : WrapperKind.SINGLE;
    WrapperBuilder<Integer, Value, ?> builder =
        tiered
            ? TieredCache.builder(store, admitter).ramEntries(RAM)
            : kind.builder(store, admitter);
    builder.sizes(value -> 4096).clock(() -> Instant.ofEpochMilli(clock.get()));
    if (expiry == 1) {
      builder.expireAt(value -> Instant.ofEpochMilli(value.deadline()));
    } else if (expiry == 2) {
      builder.expireAfterWrite(Duration.ofMillis(LIFETIME));
    }
    if (tolerant) {
      builder.tolerateStoreFailures();
    }
    if (writesBehind) {
      builder.writeBehind(executor, 8 * 4096);
    }
    cache = kind.of(builder);
  }

  /** Each operation of the store is sound, slow, flaky or down. */
  private void drawFaults() {
    var percentFailing = new EnumMap<Call, Integer>(Call.class);
    Stream.of(Call.values())
        .forEach(call -> percentFailing.put(call, new int[] {0, 0, 20, 100}[random.nextInt(4)]));
    int percentSlow = random.nextInt(3) * 10;
    long luck = random.nextLong();
    var calls = new AtomicLong();
    store.hook =
        (call, key) -> {
          int draw = Math.floorMod(Hashing.combine(luck, calls.incrementAndGet()), 100);
          if (draw < percentFailing.get(call)) {
            throw Throwables.<RuntimeException>rethrow(failures[draw % failures.length]);
          } else if (draw >= 100 - percentSlow) {
            LockSupport.parkNanos(1000);
          }
        };
  }

  /** Queued writes, RAM and the marks of stale keys are lost. Half of the time, it closes first. */
  private void kill() throws InterruptedException {
    try {
      if (random.nextBoolean()) {
        cache.close();
      }
    } catch (Throwable e) {
      assertThat(e).isIn((Object[]) failures);
    }
    executor.shutdownNow();
    assertThat(executor.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    start();
  }

  private void race() throws Exception {
    long seed = random.nextLong();
    Threads.race(
        THREADS,
        thread -> {
          var requests = new SplittableRandom(seed + thread);
          for (int step = 0; step < 300; step++) {
            clock.incrementAndGet();
            if (requests.nextInt(30) == 0) {
              Thread.currentThread().interrupt();
            }
            try {
              request(
                  Math.min(requests.nextInt(KEYS - 1), requests.nextInt(KEYS)),
                  requests.nextInt(1000));
            } catch (Throwable e) {
              Throwable cause = e instanceof CompletionException ? e.getCause() : e;
              if (tolerant || !List.of(failures).contains(cause)) {
                throw e;
              }
            } finally {
              Thread.interrupted();
            }
          }
        });
  }

  private void request(int key, int draw) {
    if (draw < 250) {
      change(key, draw);
      return;
    } else if (draw < 255) {
      cache.flush();
      return;
    }
    long floor = published.get(key);
    long now = clock.get();
    Value value;
    if (draw < 400) {
      value = cache.get(key);
      // Only a get without a loader is sure not to wait for a load that outlasts its value.
      assertThat(expiry != 1 || value == null || value.deadline() > now)
          .as("expired: %s", value)
          .isTrue();
    } else if (draw < 800) {
      value = cache.get(key, this::load);
    } else if (draw < 900) {
      value =
          cache
              .getAsync(
                  key,
                  each -> CompletableFuture.supplyAsync(() -> load(each), executor),
                  Runnable::run)
              .join();
    } else {
      value =
          cache
              .getAll(
                  List.of(key + 1, key),
                  keys -> keys.stream().collect(Collectors.toMap(each -> each, this::load)))
              .get(key);
    }
    if (value != null && (value.key() != key || value.version() < floor)) {
      throw new AssertionError("read " + value + " for key " + key + " after version " + floor);
    }
  }

  private Value load(int key) {
    var value = new Value(key, source.get(key), clock.get() + LIFETIME);
    Thread.yield();
    return value;
  }

  /**
   * Two writers of one key order themselves, as the manual asks. A change counts even if it throws.
   */
  private void change(int key, int draw) {
    synchronized (writers[key]) {
      long version = source.incrementAndGet(key);
      try {
        if (draw < 2) {
          cache.invalidateAll();
        } else if (draw < 80) {
          cache.invalidate(key);
        } else {
          cache.put(key, new Value(key, version, clock.get() + LIFETIME));
        }
      } finally {
        published.set(key, version);
      }
    }
  }

  private void checkRecovery() throws InterruptedException {
    store.fail();
    while (cache.storeStats().pendingRemovals() > 0 || cache.storeStats().queuedBytes() > 0) {
      cache.get(0);
    }
    assertThat(store.map)
        .allSatisfy((key, value) -> assertThat(value.version()).isEqualTo(source.get(key)));

    var loads = new AtomicInteger();
    for (int lap = 0; lap < 20; lap++) {
      loads.set(0);
      for (int key = 0; key < KEYS; key++) {
        Value value =
            cache.get(
                key,
                each -> {
                  loads.incrementAndGet();
                  return load(each);
                });
        assertThat(value.version()).isEqualTo(source.get(key));
        while (cache.storeStats().queuedBytes() > 0) {
          Thread.yield();
        }
      }
    }
    assertThat(loads.get())
        .as(
            "loads in the last lap, with expiry %d, tiered %s, %s",
            expiry, tiered, cache.storeStats())
        .isLessThanOrEqualTo(RAM);

    executor.shutdown();
    assertThat(executor.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    assertThat(cache.tier.guard.records)
        .as("records kept")
        .hasSizeLessThanOrEqualTo(tiered ? RAM : 0);
  }
}
