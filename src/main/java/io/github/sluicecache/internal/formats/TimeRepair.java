package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.trace.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Passes accesses on with their impossible times mended, and tells afterwards what it did. Not
 * thread-safe.
 */
final class TimeRepair implements AccessConsumer {
  /*
   * A wrapped or unset clock gives a few rows a time far from their neighbours'. That shows only
   * when the times come back, so the accesses after a jump are held for a while. If the times do
   * come back, the held accesses take the last good time. If they do not, the jump stands, unless
   * it is so long that no capture can have run through it. Then it is cut out.
   */

  private static final int MOST_HELD = 1 << 14;

  /**
   * A shorter step back is ordinary reordering, and a shorter step forward is an ordinary pause.
   */
  private static final double LEAST_JUMP = 60;

  /** A step forward is a jump if it is also this many times the mean step. */
  private static final double JUMP_OVER_MEAN = 100;

  private static final double DAY = 86_400;

  private record Access(long key, Operation operation, long bytes, double seconds) {}

  private final AccessConsumer sink;
  private final List<Access> held = new ArrayList<>();

  private double last = Double.NaN;
  private double elapsed;
  private long steps;
  private long stepsBack;
  private double longestStep;
  private double cutSeconds;
  private long mended;

  TimeRepair(AccessConsumer sink) {
    this.sink = sink;
  }

  @Override
  public boolean accept(long key, Operation operation, long bytes, double seconds) {
    if (hasComeBack(seconds)) {
      mended += held.size();
      if (!release(/* asGiven= */ false)) {
        return false;
      }
    }
    if (held.isEmpty() && !isJump(seconds - last)) {
      return pass(key, operation, bytes, seconds);
    }
    held.add(new Access(key, operation, bytes, seconds));
    return held.size() < MOST_HELD || release(/* asGiven= */ true);
  }

  /** Passes on what is still held, and returns whether the sink wants more. */
  boolean finish() {
    return release(/* asGiven= */ true);
  }

  private boolean isJump(double step) {
    return step < -LEAST_JUMP
        || (step > LEAST_JUMP
            && step > (steps == 0 ? DAY : JUMP_OVER_MEAN * elapsed / (double) steps));
  }

  private boolean hasComeBack(double seconds) {
    if (held.isEmpty()) {
      return false;
    }
    double jump = Math.abs(held.get(0).seconds() - last);
    return Math.abs(seconds - last) < jump / 4
        && Math.abs(seconds - held.get(held.size() - 1).seconds()) > jump / 2;
  }

  private boolean release(boolean asGiven) {
    boolean more = true;
    for (Access access : held) {
      more =
          more
              && pass(
                  access.key(),
                  access.operation(),
                  access.bytes(),
                  asGiven ? access.seconds() : last);
    }
    held.clear();
    return more;
  }

  private boolean pass(long key, Operation operation, long bytes, double seconds) {
    double step = seconds - last;
    if (step > 365 * DAY || (steps >= 10 && step > DAY && step > 1000 * elapsed)) {
      cutSeconds += step;
    } else if (step > 0) {
      elapsed += step;
      steps++;
      longestStep = Math.max(longestStep, step);
    } else if (step < -LEAST_JUMP) {
      stepsBack++;
    }
    last = Double.isNaN(seconds) ? last : seconds;
    return sink.accept(key, operation, bytes, seconds - cutSeconds);
  }

  Stream<String> warnings() {
    var warnings = new ArrayList<String>();
    if (mended > 0) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%,d accesses have times far from those around them, as when a clock wraps, and were"
                  + " given the time of the access before",
              mended));
    }
    if (cutSeconds > 0) {
      warnings.add(
          "the times jump ahead by "
              + Units.formatSeconds(cutSeconds)
              + ", which cannot be right, so that gap was cut out");
    }
    if (steps >= 10 && longestStep > LEAST_JUMP && longestStep > elapsed / 2) {
      warnings.add(
          "one pause of "
              + Units.formatSeconds(longestStep)
              + " is most of the time that the file spans. If that is wrong, so is every figure per"
              + " day");
    }
    if (stepsBack > 10) {
      warnings.add(
          "the times often step back by over a minute, which makes the span too long. Sort the file"
              + " by time");
    }
    return warnings.stream();
  }
}
