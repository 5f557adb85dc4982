package io.github.sluicecache.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Threads;
import io.github.sluicecache.Warnings;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Races both caches against a source of truth, while the store fails and values expire. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings({"ThreadPriorityCheck", "ThreadLocalUsage"}) // Yielding makes the races likelier.
class StressTest {
  private static final int THREADS = 6;
  private static final int STEPS = 20_000;

  /** The keys in play move on, so that anything kept for each key ever seen shows as growth. */
  private static final int WINDOW = 12;

  private static final int KEYS = THREADS * STEPS / 60 + WINDOW;
  private static final int RAM = 4;

  private record Value(int key, long version, long deadline) {}

  private final AtomicLongArray source = new AtomicLongArray(KEYS);
  private final AtomicLongArray published = new AtomicLongArray(KEYS);
  private final Object[] writers = Stream.generate(Object::new).limit(KEYS).toArray();
  private final AtomicLong clock = new AtomicLong();
  private final FaultyStore<Integer, Value> store = new FaultyStore<>();
  private final ThreadLocal<SplittableRandom> luck = new ThreadLocal<>();

  @ParameterizedTest
  @CsvSource({
    "single,1,false",
    "single,2,true",
    "behind,3,true",
    "tiered,4,false",
    "tiered,5,true"
  })
  void noStaleReadAndNoGrowth(String kind, long seed, boolean tolerant) throws Exception {
    Admitter<Integer> admitter =
        Admitter.builder().capacity(WINDOW).policy(Policy.anx()).seed(seed).build();
    ExecutorService executor = Executors.newFixedThreadPool(3);
    var builder =
        AdmittingCache.builder(store, admitter)
            .clock(() -> Instant.ofEpochMilli(clock.get()))
            .expireAt(value -> Instant.ofEpochMilli(value.deadline()));
    if (tolerant) {
      builder.tolerateStoreFailures();
    }
    if (!kind.equals("single")) {
      builder.writeBehind(executor, 8 * 4096);
    }
    var cache =
        kind.equals("tiered")
            ? new Wrapper<>(null, builder.buildTiered(RAM))
            : new Wrapper<>(builder.build(), null);
    store.hook = (call, key) -> misbehave(seed);

    Warnings.during(() -> race(cache, seed, tolerant));
    executor.shutdown();
    assertThat(executor.awaitTermination(1, TimeUnit.MINUTES)).isTrue();

    assertThat(admitter.stats().hits()).isGreaterThan(100);
    assertThat(cache.storeStats().failedWrites()).isGreaterThan(100);
    assertThat(cache.storeStats().queuedBytes()).isZero();
    store.fail();
    // A disk that has recovered lets the wrapper forget whatever it distrusted.
    cache.invalidateAll();
    assertThat(Reach.entries(cache)).isZero();
  }

  private void misbehave(long seed) {
    if (luck.get() == null) {
      luck.set(new SplittableRandom(seed));
    }
    int draw = luck.get().nextInt(100);
    if (draw < 10) {
      throw FaultyStore.failure();
    } else if (draw < 40) {
      Thread.yield();
    }
  }

  private void race(Wrapper<Integer, Value> cache, long seed, boolean tolerant) {
    try {
      Threads.race(
          THREADS,
          thread -> {
            var random = new SplittableRandom(100 * seed + thread);
            luck.set(random.split());
            for (int step = 0; step < STEPS; step++) {
              int key = (int) (clock.incrementAndGet() / 60) + random.nextInt(WINDOW);
              try {
                act(cache, Math.min(key, KEYS - 2), random.nextInt(1000));
              } catch (UncheckedIOException | CompletionException e) {
                assertThat(tolerant).as("threw " + e).isFalse();
                assertThat(e).hasMessageContaining("EIO");
              }
            }
          });
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  private void act(Wrapper<Integer, Value> cache, int key, int draw) {
    if (draw < 250) {
      change(cache, key, draw);
      return;
    }
    long floor = published.get(key);
    long now = clock.get();
    Value value;
    if (draw < 400) {
      value = cache.get(key);
      // Only a get without a loader is sure not to wait for a load that outlasts its value.
      assertThat(value == null || value.deadline() > now).as("expired: %s", value).isTrue();
    } else if (draw < 800) {
      value = cache.get(key, this::load);
    } else if (draw < 900) {
      value = cache.getAsync(key, k -> completedFuture(load(k)), Runnable::run).join();
    } else {
      value =
          cache
              .getAll(
                  List.of(key + 1, key),
                  keys -> keys.stream().collect(Collectors.toMap(k -> k, this::load)))
              .get(key);
    }
    check(key, floor, value);
  }

  private static void check(int key, long floor, Value value) {
    if (value != null && (value.key() != key || value.version() < floor)) {
      throw new AssertionError("read " + value + " for key " + key + " after version " + floor);
    }
  }

  private Value load(int key) {
    var value = new Value(key, source.get(key), clock.get() + 200);
    Thread.yield();
    return value;
  }

  /**
   * Two writers of one key order themselves, as the docs ask. A change counts even if it throws.
   */
  private void change(Wrapper<Integer, Value> cache, int key, int draw) {
    synchronized (writers[key]) {
      long version = source.incrementAndGet(key);
      try {
        if (draw < 2) {
          cache.invalidateAll();
        } else if (draw < 80) {
          cache.invalidate(key);
        } else {
          cache.put(key, new Value(key, version, clock.get() + 200));
        }
      } finally {
        published.set(key, version);
      }
    }
  }
}
