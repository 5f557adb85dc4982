package io.github.sluicecache.benchmark;

import io.github.sluicecache.internal.concurrent.BatchedCounter;
import io.github.sluicecache.internal.concurrent.Striped;
import io.github.sluicecache.internal.stats.StatsCounter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The library's two striped counters, each beside a {@link LongAdder} that does the same job. */
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@org.openjdk.jmh.annotations.Threads(2)
@State(Scope.Benchmark)
public class CounterBenchmark {
  private final StatsCounter statistics = new StatsCounter();
  private final BatchedCounter clock = new BatchedCounter(1_000_000, Striped.CONCURRENT);
  private final LongAdder adder = new LongAdder();

  /** A statistic must be exact, and is seldom read. */
  @Benchmark
  public void statistic() {
    statistics.recordReadHit(4096);
  }

  @Benchmark
  public void statisticAsLongAdder() {
    adder.increment();
  }

  /** A history's clock may lag, and is read on every call. */
  @Benchmark
  public long clock() {
    clock.add(1);
    return clock.get();
  }

  @Benchmark
  public long clockAsLongAdder() {
    adder.increment();
    return adder.sum();
  }
}
