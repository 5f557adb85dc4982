package io.github.sluicecache.life;

import io.github.sluicecache.internal.util.Zipf;
import java.util.SplittableRandom;

/**
 * Synthetic requests. Most workloads are popular keys, mixed with a scan, a loop, or keys that are
 * read twice. Some are nothing but a loop, or keys read twice, so that every miss looks alike.
 */
final class RandomWorkload {
  private final Zipf popular;
  private final long firstKey;
  private final double writeShare;
  private final double scanShare;
  private final double loopShare;
  private final double echoShare;
  private final long loopLength;
  private final long echoDistance;
  private final SplittableRandom random;
  private long scanned;
  private long looped;
  private long echoed;

  /** Two workloads with the same arguments make the same requests. */
  RandomWorkload(long seed, long entries) {
    random = new SplittableRandom(seed);
    popular =
        new Zipf((int) ((double) entries * random.nextDouble(3, 20)), random.nextDouble(0.5, 1));
    // Half of the shifts keep their keys, and so the admitter's memory of them still counts.
    firstKey = random.nextBoolean() ? 0 : random.nextLong(1 << 20) << 36;
    writeShare = random.nextInt(3) == 0 ? random.nextDouble(0.4) : 0;
    int shape = random.nextInt(8);
    if (shape < 2) {
      scanShare = 0;
      loopShare = shape == 0 ? 1 : 0;
      echoShare = 1 - loopShare;
      loopLength = (long) ((double) entries * random.nextDouble(1.2, 3));
      echoDistance = 1 + (long) ((double) entries * random.nextDouble(0.3));
    } else {
      scanShare = random.nextBoolean() ? random.nextDouble(0.4) : 0;
      loopShare = random.nextInt(4) == 0 ? random.nextDouble(0.3) : 0;
      echoShare = random.nextInt(4) == 0 ? random.nextDouble(0.3) : 0;
      loopLength = (long) ((double) entries * random.nextDouble(0.05, 0.5));
      echoDistance = 1 + (long) ((double) entries * random.nextDouble(0.02));
    }
    scanned = random.nextLong(1L << 30);
    echoed = scanned;
  }

  long nextKey() {
    double draw = random.nextDouble();
    if (draw < scanShare) {
      return firstKey + (1L << 32) + scanned++;
    } else if (draw < scanShare + loopShare) {
      return firstKey + (2L << 32) + looped++ % loopLength;
    } else if (draw < scanShare + loopShare + echoShare) {
      return firstKey + (3L << 32) + ++echoed / 2 - echoed % 2 * echoDistance;
    }
    return firstKey + popular.next(random);
  }

  boolean nextIsWrite() {
    return random.nextDouble() < writeShare;
  }

  @Override
  public String toString() {
    return String.format(
        "writes %.2f, scan %.2f, loop %.2f, read twice %.2f",
        writeShare, scanShare, loopShare, echoShare);
  }
}
