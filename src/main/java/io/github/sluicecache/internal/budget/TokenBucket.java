package io.github.sluicecache.internal.budget;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.internal.util.Require;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The write budget: a lock-free token bucket of bytes. Any thread may call it. */
public final class TokenBucket {
  /*
   * The bytes earned are a pure function of the clock, and the bytes spent are one atomic long. No
   * thread refills the bucket, so a thread that stalls cannot add stale tokens afterwards. Both
   * totals may wrap, as only their difference is used.
   *
   * The function is a straight line. A new line starts only when the terms change, the clock jumps,
   * or the line has run so far that a double would lose whole bytes.
   *
   * Pressure compares the balance with a target, which is normally the burst. After the burst is
   * raised, or a restart finds no balance, the bucket is nearly empty although nothing is being
   * overspent. Aiming at the burst would then stop all writes until it had filled. So the target
   * starts where it was, and rises by a small share of the income.
   */

  private static final long MAX_BYTES = 1L << 60;
  private static final long LONGEST_LINE = 1L << 48;

  /** The target rises by one byte for this many earned. */
  private static final int TARGET_PACE = 8;

  /**
   * A rate, and the most that may be saved up.
   *
   * @param burstStated whether the user chose the burst, so that no item may exceed it
   */
  public record Terms(double bytesPerNano, long burst, boolean burstStated) {
    /** Returns the terms of so many bytes a period, which are also the burst if that is null. */
    public static Terms of(long bytes, Duration per, @Nullable Long statedBurst) {
      long burst = statedBurst == null ? bytes : statedBurst;
      Require.atLeast("writeBudget bytes", bytes, 0);
      Require.atLeast("writeBudget burst", burst, 0);
      if (Require.present("writeBudget period", per).isNegative() || per.isZero()) {
        throw Require.invalid("writeBudget period", per, "above 0");
      }
      return new Terms(
          (double) bytes / (1e9 * (double) per.toSeconds() + per.toNanosPart()),
          Math.min(burst, MAX_BYTES),
          statedBurst != null);
    }
  }

  /** The bytes in hand, and the balance at which there is no pressure. Each may exceed a burst. */
  public record Level(long balance, long target) {
    public static final Level FULL = new Level(Long.MAX_VALUE, Long.MAX_VALUE);
    public static final Level EMPTY = new Level(0, 0);
  }

  /** What has been earned, as a function of the clock. */
  private static final class Line {
    final Terms terms;
    final long startNanos;
    final long startEarned;
    final long startTarget;

    /** The clock's reading before it stepped back, until it has got there again. */
    final OptionalLong steppedBackFrom;

    /** The highest reading so far. A slow thread may lower it a little, which earns nothing. */
    final AtomicLong latest;

    Line(Terms terms, long nanos, long earned, long target, OptionalLong steppedBackFrom) {
      this.terms = terms;
      this.startNanos = nanos;
      this.startEarned = earned;
      this.startTarget = Math.min(target, terms.burst());
      this.steppedBackFrom = steppedBackFrom;
      this.latest = new AtomicLong(nanos);
    }

    long earnedSinceStart(long now) {
      return Math.min(2 * MAX_BYTES, (long) ((double) (now - startNanos) * terms.bytesPerNano()));
    }

    long earnedAt(long now) {
      return startEarned + earnedSinceStart(now);
    }

    long targetAt(long now) {
      return Math.min(terms.burst(), startTarget + earnedSinceStart(now) / TARGET_PACE);
    }

    /** Returns the line that holds at a new reading of the clock, which is nearly always this. */
    Line follow(long last, long now, long spent) {
      if ((double) (last - now) * terms.bytesPerNano() > (double) terms.burst()) {
        OptionalLong from = OptionalLong.of(steppedBackFrom.orElse(last));
        return new Line(terms, now, earnedAt(last), targetAt(last), from);
      } else if (steppedBackFrom.isPresent() && now - steppedBackFrom.getAsLong() >= 0) {
        // The clock has been put right, and that leap is not time that passed.
        return new Line(terms, now, earnedAt(last), targetAt(last), OptionalLong.empty());
      } else if (earnedSinceStart(now) > LONGEST_LINE || now - startNanos > MAX_BYTES) {
        long earned = spent + Math.min(terms.burst(), earnedAt(now) - spent);
        return new Line(terms, now, earned, targetAt(now), OptionalLong.empty());
      }
      return this;
    }
  }

  private final LongSupplier ticker;
  private final AtomicReference<Line> line;
  private final AtomicLong spent = new AtomicLong();

  /** What was earned while the bucket was full, since the last item that exceeded the burst. */
  private final AtomicLong overflow = new AtomicLong();

  TokenBucket(Terms terms, Level level, LongSupplier ticker) {
    long balance = Math.min(level.balance(), terms.burst());
    this.ticker = ticker;
    this.line =
        new AtomicReference<>(
            new Line(terms, ticker.getAsLong(), balance, level.target(), OptionalLong.empty()));
  }

  /**
   * Takes the bytes if all of them are there. An item over a burst that nobody chose needs a full
   * bucket, and pays the rest from the overflow. Nothing is borrowed, so a kill cancels no debt.
   */
  public boolean tryTake(long bytes) {
    Terms terms = terms();
    long excess = bytes - terms.burst();
    if (excess <= 0 || terms.burstStated()) {
      return tryTake(bytes, bytes);
    }
    return balance() == terms.burst()
        && overflow.getAndUpdate(saved -> saved >= excess ? 0 : saved) >= excess
        && tryTake(terms.burst(), terms.burst());
  }

  /** Takes an amount if the balance is at least the given one, and may leave a debt. */
  public boolean tryTake(long leastBalance, long bytes) {
    return take(leastBalance, Math.min(bytes, MAX_BYTES)) >= leastBalance;
  }

  /** Returns the bytes in hand. */
  public long balance() {
    return Math.max(0, take(0, 0));
  }

  /** Returns the balance that there was. */
  @SuppressWarnings("ReferenceEquality")
  private long take(long leastBalance, long bytes) {
    while (true) {
      // Reading the clock last means that only a faulty clock can be behind the other readings.
      long before = spent.get();
      Line seen = line();
      long last = seen.latest.getAcquire();
      long now = ticker.getAsLong();
      Line next = seen.follow(last, now, before);
      if (next != seen) {
        if (!line.compareAndSet(seen, next)) {
          continue;
        }
      } else if (now - last > 0) {
        seen.latest.setRelease(now);
      } else {
        now = last;
      }
      long unspent = next.earnedAt(now) - before;
      long balance = Math.min(next.terms.burst(), unspent);
      long after = before + (unspent - balance) + (balance >= leastBalance ? bytes : 0);
      if (after == before || spent.compareAndSet(before, after)) {
        if (unspent > balance) {
          overflow.accumulateAndGet(unspent - balance, (a, b) -> Math.min(MAX_BYTES, a + b));
        }
        return balance;
      }
    }
  }

  /** Gives back bytes that were taken and not written. The bucket still holds at most one burst. */
  public void refund(long bytes) {
    spent.addAndGet(-Math.min(bytes, terms().burst()));
    tryTake(0);
  }

  public Terms terms() {
    return line().terms;
  }

  Level level() {
    return new Level(balance(), target());
  }

  private long target() {
    Line current = line();
    return current.targetAt(current.latest.getAcquire());
  }

  /** Returns how far the balance is below its target, from 0 to 1. */
  public double pressure() {
    return 1 - Math.min(1, (double) balance() / (double) Math.max(1, target()));
  }

  /** Keeps what has been saved, up to the new burst. A change never refills the bucket. */
  void change(Terms terms) {
    Line old;
    Line next;
    do {
      tryTake(0);
      old = line();
      long now = old.latest.getAcquire();
      next = new Line(terms, now, old.earnedAt(now), old.targetAt(now), old.steppedBackFrom);
    } while (!line.compareAndSet(old, next));
    overflow.set(0);
  }

  private Line line() {
    return requireNonNull(line.get());
  }
}
