package io.github.sluicecache.benchmark;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheWrapper;
import io.github.sluicecache.cache.CaffeineStore;
import io.github.sluicecache.cache.TieredCache;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Each call of a wrapper around Caffeine, beside the same call on Caffeine alone. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 600, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
public class WrapperBenchmark {
  private static final int ENTRIES = 100_000;
  private static final int HOT_KEYS = 4096;
  private static final byte[] VALUE = new byte[64];

  @Param({"caffeine", "admitting", "tiered"})
  public String kind;

  private Function<Long, byte[]> load;
  private BiConsumer<Long, byte[]> store;

  @Setup
  public void fill() {
    Cache<Long, byte[]> bare =
        Caffeine.newBuilder().maximumSize(ENTRIES).executor(Runnable::run).build();
    load = key -> bare.get(key, unused -> VALUE);
    store = bare::put;
    if (!kind.equals("caffeine")) {
      Admitter<Long> admitter = Admitter.builder().capacity(ENTRIES).seed(1).build();
      CacheWrapper<Long, byte[]> wrapper =
          kind.equals("admitting")
              ? AdmittingCache.of(CaffeineStore.of(bare), admitter)
              : TieredCache.builder(CaffeineStore.of(bare), admitter)
                  .ramEntries(ENTRIES / 10)
                  .writeBehind(Runnable::run, 64 << 20)
                  .build();
      load = key -> wrapper.get(key, unused -> VALUE);
      store = wrapper::put;
    }
    // Caffeine keeps no account of reads until it is half full.
    LongStream.concat(
            LongStream.range(-ENTRIES * 9 / 10, 0),
            LongStream.range(0, 4 * HOT_KEYS).map(i -> i % HOT_KEYS))
        .mapToObj(load::apply)
        .forEach(Objects::requireNonNull);
  }

  private static long hotKey() {
    return ThreadLocalRandom.current().nextLong(HOT_KEYS);
  }

  @Benchmark
  public byte[] hit() {
    return load.apply(hotKey());
  }

  @Benchmark
  public byte[] missAndLoad() {
    return load.apply(ThreadLocalRandom.current().nextLong());
  }

  @Benchmark
  public void put() {
    store.accept(hotKey(), VALUE);
  }
}
