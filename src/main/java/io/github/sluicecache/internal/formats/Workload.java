package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * A synthetic trace, which is the same for the same settings.
 *
 * @param keys the size of the working set
 * @param skew the Zipf exponent
 * @param writes the share of accesses that are writes
 * @param maxBytes 0 for items of 4,096 bytes, or else sizes are log-uniform from 1 to this
 */
public record Workload(
    Shape shape, long requests, int keys, double skew, double writes, long maxBytes, long seed) {
  public static final String PREFIX = "synthetic:";

  private static final int SHIFTS = 4;

  /** How keys follow one another. */
  public enum Shape {
    /** Independent draws from a working set. */
    ZIPF,
    /** Keys that never return. */
    SCAN,
    /** The working set in order, again and again. */
    LOOP,
    /** Zipf, over a new working set in each quarter of the trace. */
    SHIFT,
    /** Shifting Zipf for 60% of accesses, a scan for 30% and a short loop for 10%. */
    MIXED
  }

  public Workload {
    Require.atLeast("requests", requests, 1);
    Require.inRange("keys", keys, 1, 1 << 26);
    Require.nonNegative("skew", skew);
    Require.between("writes", writes, 0, 1);
    Require.inRange("max-bytes", maxBytes, 0, 1L << 40);
  }

  /** Parses a description such as {@code zipf,keys=1000,writes=0.3}. */
  public static Workload parse(String description) {
    List<String> parts = List.of(description.split(",", -1));
    var values =
        new TreeMap<>(
            Map.of(
                "requests",
                "1000000",
                "keys",
                "100000",
                "skew",
                "0.9",
                "writes",
                "0",
                "max-bytes",
                "0",
                "seed",
                "1"));
    for (String part : parts.subList(1, parts.size())) {
      String[] setting = part.split("=", 2);
      if (setting.length != 2 || values.replace(setting[0], setting[1]) == null) {

        throw Require.invalid(
            "workload setting",
            "'" + part + "'",
            "name=number, with a name from " + values.keySet());
      }
    }
    ToLongFunction<String> count = name -> read(name, values, Units::parseCount);
    return new Workload(
        Names.parse(Shape.class, parts.get(0)),
        count.applyAsLong("requests"),
        (int) Require.inRange("keys", count.applyAsLong("keys"), 1, 1 << 26),
        read("skew", values, Units::parseNumber),
        read("writes", values, Units::parseShare),
        read("max-bytes", values, text -> text.equals("0") ? 0 : Units.parseBytes(text)),
        count.applyAsLong("seed"));
  }

  private static <T> T read(String name, Map<String, String> values, Function<String, T> parser) {
    try {
      return parser.apply(values.getOrDefault(name, ""));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("workload setting " + name + ": " + e.getMessage(), e);
    }
  }

  /** Generates the accesses, and returns whether the sink wants more. */
  public boolean generate(AccessConsumer sink) {
    var random = new SplittableRandom(seed);
    var zipf = new Zipf(keys, skew);
    long looped = 0;
    for (long i = 0; i < requests; i++) {
      long phase = i / (requests / SHIFTS + 1);
      double mix = shape == Shape.MIXED ? random.nextDouble() : 0;
      long key =
          switch (shape) {
            case ZIPF -> zipf.next(random);
            case SCAN -> i;
            case LOOP -> i % keys;
            case SHIFT, MIXED -> {
              if (mix < 0.6) {
                yield phase * keys + zipf.next(random);
              }
              yield mix < 0.9 ? (long) SHIFTS * keys + i : -1 - looped++ % (keys / 10 + 1);
            }
          };
      Operation operation = random.nextDouble() < writes ? Operation.WRITE : Operation.READ;
      if (!sink.accept(key, operation, bytesOf(key), Double.NaN)) {
        return false;
      }
    }
    return true;
  }

  public Trace toTrace() {
    Trace.Builder trace = Trace.builder();
    generate(
        (key, operation, bytes, seconds) -> {
          trace.add(key, operation, bytes);
          return true;
        });
    return trace.build();
  }

  private long bytesOf(long key) {
    return maxBytes == 0
        ? 4096
        : Math.round(Math.pow((double) maxBytes, Hashing.uniform(Hashing.combine(seed, key))));
  }
}
