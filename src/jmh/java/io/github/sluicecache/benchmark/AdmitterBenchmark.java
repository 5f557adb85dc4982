package io.github.sluicecache.benchmark;

import com.github.benmanes.caffeine.cache.SketchPeer;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Shared;
import io.github.sluicecache.learning.Recorder;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One call to an admitter, with statistics on, beside one use of Caffeine's sketch. */
@Fork(
    value = 1,
    jvmArgs = {"-Xmx4g", "-XX:+UseParallelGC"})
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class AdmitterBenchmark {
  /** The admitter under test. */
  @State(Scope.Benchmark)
  public static class Subject {
    /**
     * A policy, alone or with -exact for the synchronized history, -budgeted for a budget, -shadow
     * for shadow mode, or -recorded for a 1% recorder.
     */
    @Param("adaptive")
    public String policy;

    private final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
    LongAdmitter longs;

    AdmitterBuilder builder(Traffic traffic) {
      String name = policy.split("-", -1)[0];
      var builder =
          Admitter.builder().capacity(traffic.entries).startsFull().policy(Shared.policy(name));
      return switch (policy.substring(name.length())) {
        case "-exact" -> builder.exactHistory();
        case "-budgeted" -> builder.writeBudget(400_000_000, Duration.ofSeconds(1));

        case "-shadow" -> builder.shadowMode();
        default -> builder;
      };
    }

    @Setup
    public void build(Traffic traffic) {
      longs = builder(traffic).buildLong();
      if (policy.endsWith("-recorded")) {
        // The recording fills at once, and the queue is still emptied, so the cost stays steady.
        Recorder.attach(longs, 0.01, 1000, executor);
      }
    }

    @TearDown
    public void stop() {
      executor.shutdownNow();
    }
  }

  /** The same admitter for strings of about 25 characters. */
  @State(Scope.Benchmark)
  public static class Strings {
    Admitter<String> admitter;
    String[] keys;

    @Setup
    public void build(Traffic traffic, Subject subject) {
      admitter = subject.builder(traffic).build();
      keys =
          LongStream.of(traffic.keys)
              .mapToObj(key -> "volume-7/" + Long.toHexString(key))
              .toArray(String[]::new);
    }
  }

  /** Caffeine's sketch for a cache of the same size. */
  @State(Scope.Benchmark)
  public static class Sketch {
    SketchPeer peer;

    @Setup
    public void build(Traffic traffic) {
      peer = new SketchPeer(traffic.entries);
    }
  }

  /** A reused key, so that the sketch is not charged for boxing. */
  @State(Scope.Thread)
  public static class Box {
    long key;

    @Override
    public int hashCode() {
      return Long.hashCode(key);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Box box && box.key == key;
    }
  }

  @Benchmark
  public boolean longKeys(Traffic traffic, Traffic.Cursor cursor, Subject subject) {
    int i = cursor.next();
    return traffic.hits[i]
        ? subject.longs.shouldKeep(traffic.keys[i], false)
        : subject.longs.shouldInsert(traffic.keys[i], false);
  }

  @Benchmark
  public boolean stringKeys(Traffic traffic, Traffic.Cursor cursor, Strings strings) {
    int i = cursor.next();
    return traffic.hits[i]
        ? strings.admitter.shouldKeep(strings.keys[i], false)
        : strings.admitter.shouldInsert(strings.keys[i], false);
  }

  @Benchmark
  public int caffeineSketch(Traffic traffic, Traffic.Cursor cursor, Sketch sketch, Box box) {
    box.key = traffic.keys[cursor.next()];
    return sketch.peer.incrementAndEstimate(box);
  }
}
