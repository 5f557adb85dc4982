package io.github.sluicecache.tool.command;

import io.github.sluicecache.trace.Trace;
import java.util.DoubleSummaryStatistics;

/**
 * Checks the typical size that a streamed trace was played with. That size had to be taken from the
 * first part, before the rest was read.
 */
final class StreamedSizes {
  /** The ratio between the two means that is worth a note. */
  private static final double NOTABLE = 1.25;

  private final DoubleSummaryStatistics sizes = new DoubleSummaryStatistics();
  private double firstMean;

  void add(Trace part) {
    boolean first = firstMean == 0;
    for (int i = 0; i < part.length(); i++) {
      if (part.bytes(i) > 0) {
        sizes.accept((double) part.bytes(i));
      }
    }
    if (first) {
      firstMean = Math.max(1, sizes.getAverage());
    }
  }

  void noteIfUntypical(CommandOutput output) {
    double mean = Math.max(1, sizes.getAverage());
    if (Math.max(mean, firstMean) > NOTABLE * Math.min(mean, firstMean)) {
      output.note(
          "a typical item was taken to be "
              + Math.round(firstMean)
              + " bytes, from the start of the trace: for the mean of all of it, pass --item-bytes "
              + Math.round(mean)
              + "B");
    }
  }
}
