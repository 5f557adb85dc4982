package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.util.WeightedQueue;
import io.github.sluicecache.trace.Trace;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ConcurrencyTest {
  @ParameterizedTest
  @MethodSource("io.github.sluicecache.AdmitterTest#policies")
  void moreThreadsThanStripesLoseNoStatistics(Policy policy) throws Exception {
    LongAdmitter admitter = Admitter.builder().capacity(5000).policy(policy).buildLong();
    var admitted = new LongAdder();
    var bytes = new LongAdder();
    int threads = 3 * Striped.CONCURRENT;
    Threads.race(
        threads,
        thread -> {
          var random = new SplittableRandom(thread);
          for (int i = 0; i < 20_000; i++) {
            long size = i % 2 == 0 ? 4096 : random.nextInt(100);
            admitter.shouldKeep(random.nextInt(1000), false);
            if (admitter.shouldInsert(random.nextInt(20_000), false, size)) {
              admitted.increment();
              bytes.add(size);
            }
          }
        });
    assertThat(admitter.stats())
        .extracting(
            AdmitterStats::hits,
            AdmitterStats::misses,
            AdmitterStats::admitted,
            AdmitterStats::bytesWritten)
        .containsExactly(threads * 20_000L, threads * 20_000L, admitted.sum(), bytes.sum());
  }

  @ParameterizedTest
  @MethodSource("io.github.sluicecache.AdmitterTest#policies")
  @Slow
  void eightThreadsGetAboutTheHitRatioOfOne(Policy policy) throws Exception {
    Trace trace = Traces.synthetic("shift,requests=2000000,keys=200000");
    // Threads that do nothing but call it outrun the adaptive policy's contest, which then sees
    // less.
    double tolerance = policy.toString().equals("adaptive") ? 0.04 : 0.015;
    assertThat(hitRatio(policy, trace, 8)).isCloseTo(hitRatio(policy, trace, 1), within(tolerance));
  }

  private static double hitRatio(Policy policy, Trace trace, int threads) throws Exception {
    LongAdmitter admitter = Admitter.builder().capacity(40_000).policy(policy).seed(1).buildLong();
    var cache = new WeightedQueue();
    var cursor = new AtomicInteger();
    Threads.race(
        threads,
        thread -> {
          for (int i; (i = cursor.getAndIncrement()) < trace.length(); ) {
            boolean hit;
            synchronized (cache) {
              hit = cache.touch(trace.key(i)) > 0;
            }
            if (hit) {
              admitter.shouldKeep(trace.key(i), false);
            } else if (admitter.shouldInsert(trace.key(i), false)) {
              synchronized (cache) {
                cache.add(trace.key(i), 1);
                cache.trimTo(40_000);
              }
            }
          }
        });
    return admitter.stats().hitRatio();
  }
}
