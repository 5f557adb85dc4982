package io.github.sluicecache.budget;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.support.Require;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A lock-free token bucket of bytes. */
public final class TokenBucket {

  /*
   * The bytes earned are a pure function of the clock, and the bytes spent are one atomic long. No
   * thread refills the bucket, so a thread that stalls cannot pour in stale tokens afterwards. Both
   * totals may wrap, as only their difference is used.
   *
   * The function is a line through an anchor. A new anchor is made only when the terms change, the
   * clock steps back, or the line has run so far that a double would lose whole bytes.
   */

  private static final long MAX_BYTES = 1L << 60;
  private static final long ANCHOR_REACH = 1L << 48;

  /** A rate, and the most that may be saved up. */
  public record Terms(double bytesPerNano, long burst) {
    public static Terms of(long bytes, Duration per, long burst) {
      Require.atLeast("writeBudget bytes", bytes, 0);
      Require.atLeast("writeBudget burst", burst, 0);
      if (Require.present("writeBudget period", per).isNegative() || per.isZero()) {
        throw Require.invalid("writeBudget period", per, "above 0");
      }
      return new Terms(
          (double) bytes / (1e9 * (double) per.toSeconds() + per.toNanosPart()),
          Math.min(burst, MAX_BYTES));
    }
  }

  /** A point on the line, with the line that was in force before the clock last stepped back. */
  private record Anchor(Terms terms, long nanos, long earned, @Nullable Anchor abandoned) {
    long earnedAt(long now) {
      double since = Math.floor((double) (now - nanos) * terms.bytesPerNano());
      return earned + Math.max(-2 * MAX_BYTES, Math.min(2 * MAX_BYTES, (long) since));
    }
  }

  private final LongSupplier ticker;
  private final AtomicReference<Anchor> anchor;
  private final AtomicLong spent = new AtomicLong();

  TokenBucket(Terms terms, LongSupplier ticker) {
    this.ticker = ticker;
    this.anchor = new AtomicReference<>(new Anchor(terms, ticker.getAsLong(), terms.burst(), null));
  }

  /** Takes the bytes if all of them are there. */
  public boolean tryTake(long bytes) {
    return bytes <= take(bytes);
  }

  /** Returns the bytes in hand. Asking lets the anchor follow the clock while nothing is taken. */
  public long balance() {
    return Math.max(0, take(0));
  }

  /** Returns the bytes that were there. */
  private long take(long bytes) {
    while (true) {
      // Reading the total before the clock means that only a faulty clock can seem to be behind it.
      long before = spent.get();
      Anchor seen = current();
      long now = ticker.getAsLong();
      Anchor line = follow(seen, now, before);
      if (!line.equals(seen) && !anchor.compareAndSet(seen, line)) {
        continue;
      }
      long burst = line.terms().burst();
      long unspent = line.earnedAt(now) - before;
      long available = Math.min(burst, unspent);
      long after = before + (unspent - available) + (bytes <= available ? bytes : 0);
      if (after == before || spent.compareAndSet(before, after)) {
        return available;
      }
    }
  }

  /** Gives back bytes that were taken and not written. The bucket still holds at most one burst. */
  public void refund(long bytes) {
    spent.addAndGet(-Math.min(bytes, current().terms().burst()));
    tryTake(0);
  }

  /** Returns the line that holds at this reading of the clock, which is nearly always the same. */
  private static Anchor follow(Anchor line, long now, long spent) {
    long burst = line.terms().burst();
    long unspent = line.earnedAt(now) - spent;
    Anchor abandoned = line.abandoned();
    if (abandoned != null && abandoned.earnedAt(now) - spent >= -burst) {
      // The clock has come back, and its leap forward is not time that passed.
      return abandoned;
    } else if (unspent < -burst) {
      return new Anchor(line.terms(), now, spent, abandoned == null ? line : abandoned);
    } else if (line.earnedAt(now) - line.earned() > ANCHOR_REACH
        || now - line.nanos() > MAX_BYTES) {
      return new Anchor(line.terms(), now, spent + Math.min(burst, unspent), null);
    }
    return line;
  }

  public Terms terms() {
    return current().terms();
  }

  /** Returns how empty the bucket is, from 0 to 1. */
  public double pressure() {
    return 1 - Math.min(1, (double) balance() / (double) Math.max(1, current().terms().burst()));
  }

  /** Keeps what has been saved, up to the new burst. A change never refills the bucket. */
  void change(Terms terms) {
    tryTake(0);
    Anchor line;
    long now;
    do {
      line = current();
      now = ticker.getAsLong();
    } while (!anchor.compareAndSet(line, new Anchor(terms, now, line.earnedAt(now), null)));
  }

  private Anchor current() {
    return requireNonNull(anchor.get());
  }

  void lowerTo(long bytes) {
    tryTake(Math.max(0, balance() - bytes));
  }
}
