package io.github.sluicecache.benchmark;

import io.github.sluicecache.SizedExperiment;
import io.github.sluicecache.trace.Trace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * AdaptSize (Berger, Sitaraman and Harchol-Balter, NSDI 2017) admits an item with probability
 * exp(-size / c). It tunes c for the most hits on a Markov model of an LRU cache.
 */
final class AdaptSize implements SizedExperiment.Rule {
  /** The paper tunes every 250,000 requests, which is longer than the public traces. */
  private static final int TUNE_EVERY = 5000;

  /** The share of a key's rate that is kept at each tuning. */
  private static final double KEPT = 0.7;

  private static final class Key {
    final long bytes;
    double requests;

    Key(long bytes) {
      this.bytes = bytes;
    }
  }

  private final Map<Long, Key> keys = new HashMap<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private final Trace trace;
  private final long room;
  private double scale = 1 << 15;

  AdaptSize(Trace trace, long room) {
    this.trace = trace;
    this.room = room;
  }

  @Override
  public boolean admits(int index, boolean hit) {
    long bytes = trace.bytes(index);
    keys.computeIfAbsent(trace.key(index), unused -> new Key(bytes)).requests++;
    if ((index + 1) % TUNE_EVERY == 0) {
      tune();
    }
    return random.nextDouble() < Math.exp((double) -bytes / scale);
  }

  private void tune() {
    List<Key> known = List.copyOf(keys.values());
    double most = -1;
    for (double candidate = 16; candidate < (double) room; candidate *= 2) {
      double hits = modelledHits(known, candidate);
      if (hits > most) {
        most = hits;
        scale = candidate;
      }
    }
    known.forEach(key -> key.requests *= KEPT);
    keys.values().removeIf(key -> key.requests < 0.1);
  }

  /** Finds by bisection the time in the cache at which the expected contents just fit. */
  private double modelledHits(List<Key> known, double candidate) {
    double low = 1e-6;
    double high = 1e6;
    for (int step = 0; step < 16; step++) {
      double time = Math.sqrt(low * high);
      if (known.stream()
              .mapToDouble(key -> (double) key.bytes * chanceHeld(key, time, candidate))
              .sum()
          > (double) room) {
        high = time;
      } else {
        low = time;
      }
    }
    double time = low;
    return known.stream().mapToDouble(key -> key.requests * chanceHeld(key, time, candidate)).sum();
  }

  private static double chanceHeld(Key key, double time, double candidate) {
    double odds =
        Math.expm1(Math.min(500, key.requests * time)) * Math.exp((double) -key.bytes / candidate);
    return odds / (1 + odds);
  }
}
