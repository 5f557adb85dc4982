package io.github.sluicecache.suite;

import io.github.sluicecache.internal.util.Zipf;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.SplittableRandom;

/** Synthetic workloads that a rule of thumb gets wrong, scaled to a cache. */
public enum Shape {
  ZIPF,
  /** The same keys in the same order, half as many again as fit. */
  LOOP,
  /** Every key is read twice, so every refusal loses a hit. */
  TWICE,
  /** Popular keys, and now and then a burst of keys that are read twice. */
  BURSTS,
  /** The popular keys are all replaced now and then. */
  SHIFTS,
  SCANS,
  /** Every fourth scan is read again at once. */
  RESCANS,
  /** A batch is written, and then read once. */
  BATCHES;

  private static final long UNPOPULAR = 1L << 32;

  public Trace generate(int entries, int requests) {
    var random = new SplittableRandom(1);
    var popular = new Zipf(entries * (this == SHIFTS ? 10 : compareTo(SHIFTS) < 0 ? 20 : 2), 0.9);
    int phase = 10 * entries;
    int batch = entries * 3 / 5;
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < requests; i++) {
      long phaseKeys = UNPOPULAR * (1 + i / phase);
      double progress = (double) (i % phase) / phase;
      long key =
          switch (this) {
            case ZIPF -> popular.next(random);
            case LOOP -> i % (entries * 3 / 2);
            case TWICE -> twice(i, entries / 4);
            case BURSTS ->
                i / phase % 2 == 0 || progress < 0.6
                    ? popular.next(random)
                    : UNPOPULAR + twice(i, entries / 2);
            case SHIFTS -> phaseKeys + popular.next(random);
            case SCANS -> progress < 0.7 ? popular.next(random) : UNPOPULAR + i;
            case RESCANS ->
                progress < 0.84
                    ? popular.next(random)
                    : phaseKeys + i % (entries * (i / phase % 4 == 3 ? 4 : 8) / 5);
            case BATCHES -> i / (2 * batch) * batch + i % batch;
          };
      trace.add(key, this == BATCHES && i / batch % 2 == 0 ? Operation.WRITE : Operation.READ);
    }
    return trace.build();
  }

  private static long twice(int request, int distance) {
    return request / 2 + (long) (request % 2) * distance;
  }
}
