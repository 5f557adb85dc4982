package io.github.sluicecache;

import io.github.sluicecache.budget.Budget;
import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.history.Histories;
import io.github.sluicecache.policy.Setup;
import io.github.sluicecache.policy.Space;
import io.github.sluicecache.support.Require;
import io.github.sluicecache.support.Striped;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Configures an admitter. A bad value or a conflicting setting fails at once, by name. A builder is
 * not thread-safe, and each admitter that it builds is independent of the others.
 */
public final class AdmitterBuilder {
  private static final long MAX_ENTRIES = 1L << 31;
  private static final long MAX_ITEM_BYTES = 1L << 31;

  private long entries;
  private long capacityBytes;
  private long itemBytes = 4096;
  private Policy policy = Policy.adaptive();
  private CostMode mode = CostMode.WRITE_BACK;
  private double writePenalty = 0.5;
  private @Nullable WriteFilter filter;
  private @Nullable Long seed;
  private Budget.@Nullable Terms budget;
  private boolean budgetFromDrive;
  private LongSupplier ticker = System::nanoTime;
  private boolean startsFull;
  private boolean exactHistory;
  private boolean shadowMode;

  AdmitterBuilder() {}

  /**
   * Sets the size of the cache.
   *
   * @param entries how many items it holds, from 1 to 2^31
   * @return this builder
   */
  public AdmitterBuilder capacity(long entries) {
    requireOneCapacity(capacityBytes);
    this.entries = Require.inRange("capacity", entries, 1, MAX_ENTRIES);
    return this;
  }

  /**
   * Sets the size of a cache that is limited by bytes, in which a larger item crowds out more. Set
   * {@link #itemBytes} to the mean size of an item. One larger than the cache is always refused.
   *
   * @param bytes the cache's size, which holds at most 2^31 items of the standard size
   * @return this builder
   */
  public AdmitterBuilder capacityBytes(long bytes) {
    requireOneCapacity(entries);
    this.capacityBytes = Require.inRange("capacityBytes", bytes, 1, MAX_ENTRIES * MAX_ITEM_BYTES);
    return this;
  }

  private static void requireOneCapacity(long other) {
    if (other != 0) {
      throw new IllegalStateException("capacity and capacityBytes conflict: set only one");
    }
  }

  /**
   * Sets the standard size of an item, which calls without a size are charged. The default is
   * 4,096.
   *
   * @param bytes the size, from 1 to 2^31
   * @return this builder
   */
  public AdmitterBuilder itemBytes(long bytes) {
    this.itemBytes = Require.inRange("itemBytes", bytes, 1, MAX_ITEM_BYTES);
    return this;
  }

  /**
   * Sets the admission policy.
   *
   * @param policy the policy, by default {@link Policy#adaptive()}
   * @return this builder
   */
  public AdmitterBuilder policy(Policy policy) {
    this.policy = Require.present("policy", policy);
    return this;
  }

  /**
   * Sets what one device write costs. Only the adaptive policy responds to it.
   *
   * @param writePenalty the cost in hits, by default 0.5
   * @return this builder
   */
  public AdmitterBuilder writePenalty(double writePenalty) {
    this.writePenalty = Require.nonNegative("writePenalty", writePenalty);
    return this;
  }

  /**
   * Sets how the cache treats writes. Whatever the mode rules out is refused under every policy.
   *
   * @param mode the mode, by default {@link CostMode#WRITE_BACK}
   * @return this builder
   */
  public AdmitterBuilder costMode(CostMode mode) {
    this.mode = Require.present("costMode", mode);
    return this;
  }

  /**
   * Drops items that are written too often.
   *
   * @param filter the filter; by default there is none
   * @return this builder
   */
  public AdmitterBuilder writeFilter(WriteFilter filter) {
    this.filter = Require.present("writeFilter", filter);
    return this;
  }

  /**
   * Caps inserts and updates together, with a burst of one period's bytes.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @return this builder
   */
  public AdmitterBuilder writeBudget(long bytes, Duration per) {
    return writeBudget(bytes, per, bytes);
  }

  /**
   * Caps inserts and updates together. In any window, no more is allowed than the rate times the
   * window plus one burst. An item larger than the burst is always refused.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @param burst the most bytes that may be saved up, and what is there at the start
   * @return this builder
   */
  public AdmitterBuilder writeBudget(long bytes, Duration per, long burst) {
    return budget(Budget.Terms.of(bytes, per, burst), /* fromDrive= */ false);
  }

  /**
   * Sets the write budget from a drive's rating, with a burst of one day's bytes.
   *
   * @param driveBytes the drive's size
   * @param driveWritesPerDay its rating, divided by any write amplification of the cache's own
   * @return this builder
   */
  public AdmitterBuilder driveEndurance(long driveBytes, double driveWritesPerDay) {
    long daily =
        (long)
            ((double) Require.atLeast("driveBytes", driveBytes, 1)
                * Require.positive("driveWritesPerDay", driveWritesPerDay));
    return budget(Budget.Terms.of(daily, Duration.ofDays(1), daily), /* fromDrive= */ true);
  }

  private AdmitterBuilder budget(Budget.Terms terms, boolean fromDrive) {
    if (budget != null && budgetFromDrive != fromDrive) {
      throw new IllegalStateException("writeBudget and driveEndurance conflict: set only one");
    }
    budget = terms;
    budgetFromDrive = fromDrive;
    return this;
  }

  /**
   * Sets the clock of the write budget.
   *
   * @param nanos gives nanoseconds from any origin, by default {@link System#nanoTime}
   * @return this builder
   */
  public AdmitterBuilder ticker(LongSupplier nanos) {
    this.ticker = Require.present("ticker", nanos);
    return this;
  }

  /**
   * Makes single-threaded runs repeatable.
   *
   * @param seed the seed of all hashing; by default it is drawn at random
   * @return this builder
   */
  public AdmitterBuilder seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Says that the cache is full already, as after a restart, so no miss is admitted just to fill
   * it.
   *
   * @return this builder
   */
  public AdmitterBuilder startsFull() {
    this.startsFull = true;
    return this;
  }

  /**
   * Makes every answer true, while {@code stats()} counts what would have been refused and which
   * hits that would have lost. It cannot count the hits that a less crowded cache would have
   * gained.
   *
   * @return this builder
   */
  public AdmitterBuilder shadowMode() {
    this.shadowMode = true;
    return this;
  }

  /**
   * Runs the published policies and the write filter on exact lists, to reproduce papers. These
   * take a lock and allocate as they grow, so leave this off in a service.
   *
   * @return this builder
   */
  public AdmitterBuilder exactHistory() {
    this.exactHistory = true;
    return this;
  }

  /**
   * {@return an admitter for object keys} Strings, boxed primitives, enums, UUIDs, byte arrays and
   * buffers, paths, and records and lists of these are hashed to 64 bits by content. Any other
   * class uses {@code hashCode}, with one warning, as does a record that declares its own {@code
   * equals}.
   *
   * @param <K> the type of the keys
   */
  public <K> Admitter<K> build() {
    Gate gate = newGate();
    long salt = gate.salt;
    return new Admitter<>(gate, key -> ContentHash.of(key, salt));
  }

  /**
   * {@return an admitter that tells keys apart by the caller's function}
   *
   * @param hash gives equal keys equal values; these need not be well mixed
   * @param <K> the type of the keys
   */
  public <K> Admitter<K> build(ToLongFunction<? super K> hash) {
    Require.present("hash", hash);
    return new Admitter<>(newGate(), hash);
  }

  /** {@return an admitter for {@code long} keys} */
  public LongAdmitter buildLong() {
    return new LongAdmitter(newGate());
  }

  private Gate newGate() {
    if (entries == 0 && capacityBytes == 0) {
      throw new IllegalStateException("capacity is not set, but must be from 1 to " + MAX_ENTRIES);
    }
    Require.inRange("capacityBytes", capacityBytes, 0, MAX_ENTRIES * itemBytes);
    Space space =
        entries > 0 ? Space.ofEntries(entries, itemBytes) : Space.ofBytes(capacityBytes, itemBytes);
    if (startsFull) {
      space.markFull();
    }
    var prices = new Prices(CostModel.of(mode, writePenalty));
    if (budget != null) {
      prices.setBudget(budget, ticker);
    }
    var setup =
        new Setup(
            space,
            exactHistory ? Histories.EXACT : Histories.LOCK_FREE,
            Striped.CONCURRENT,
            prices,
            ticker);
    long chosenSeed = seed == null ? ThreadLocalRandom.current().nextLong() : seed;
    return shadowMode
        ? new ShadowGate(setup, policy, filter, chosenSeed)
        : new Gate(setup, policy, filter, chosenSeed);
  }
}
