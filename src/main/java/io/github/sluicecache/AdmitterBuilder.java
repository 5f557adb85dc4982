package io.github.sluicecache;

import static java.util.Objects.requireNonNullElse;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.hash.ContentHash;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.history.HistoryFactory;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.AdmissionModel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Configures an admitter. A capacity is all that it needs: the admitter then keeps the hit ratio
 * within half a point of what admitting everything would give, and skips the writes that it can.
 *
 * <pre>{@code
 * Admitter<String> admitter = Admitter.builder()
 *     .capacityBytes(400_000_000_000L)
 *     .costMode(CostMode.WRITE_THROUGH)
 *     .driveEndurance(480_000_000_000L, 0.3) // the drive's size and its rating
 *     .build();
 * }</pre>
 *
 * <p>The write budget outranks {@link #maxHitLoss}, which outranks {@link #writePenalty}. A bad
 * value or a conflicting setting fails at once, by name. A builder is not thread-safe, and each
 * admitter that it builds is independent of the others.
 */
public final class AdmitterBuilder {
  private static final long MAX_ENTRIES = CacheCapacity.MAX_ENTRIES;
  private static final long MAX_ITEM_BYTES = 1L << 31;
  private static final long DEFAULT_ITEM_BYTES = 4096;

  /** A checkpoint writes about 20 bytes an entry, outside the budget, so they are not frequent. */
  private static final Duration DEFAULT_CHECKPOINT_PERIOD = Duration.ofHours(1);

  private long entries;
  private long capacityBytes;

  // A setting that is null has not been given.
  private @Nullable Long itemBytes;
  private @Nullable Long writeOverhead;
  private @Nullable Policy policy;
  private @Nullable CostMode mode;
  private @Nullable AdmissionModel model;
  private @Nullable Double writePenalty;
  private @Nullable Objective objective;
  private @Nullable WriteFilter filter;
  private @Nullable Long seed;
  private @Nullable Double maxHitLoss;

  /** Gives the budget from the cache's size in bytes, which may be set after it. */
  private @Nullable LongFunction<TokenBucket.Terms> budget;

  private boolean budgetFromDrive;
  private @Nullable LongSupplier ticker;
  private @Nullable Path savedState;
  private @Nullable Path stateFile;
  private Executor checkpointExecutor = ForkJoinPool.commonPool();
  private @Nullable Duration checkpointPeriod;

  // Text may turn these off again.
  boolean startsFull;
  boolean exactHistory;
  boolean shadowMode;

  AdmitterBuilder() {}

  /**
   * Sets the size of the cache.
   *
   * @param entries how many items it holds, from 1 to 2^31
   * @return this builder
   * @throws IllegalArgumentException if it is outside that range
   * @throws IllegalStateException if {@link #capacityBytes} is set
   */
  public AdmitterBuilder capacity(long entries) {
    requireOneCapacity(capacityBytes);
    this.entries = Require.inRange("capacity", entries, 1, MAX_ENTRIES);
    return this;
  }

  /**
   * Sets the size of a cache that is limited by bytes, in which a larger item crowds out more. Pass
   * each item's size in the calls. One that is larger than the cache is always refused.
   *
   * @param bytes the cache's size
   * @return this builder
   * @throws IllegalArgumentException if it is outside 1 to 2^62
   * @throws IllegalStateException if {@link #capacity} is set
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
   * Sets the size that a call without one is charged. The default is 4,096.
   *
   * @param bytes the size, from 1 to 2^31
   * @return this builder
   * @throws IllegalArgumentException if it is outside that range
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
   * Charges the write budget more for each write than the item's size. A store that syncs each item
   * by itself, for example, wears the device by whole pages.
   *
   * @param bytes the extra bytes for each write, from 0, which is the default, to 2^31
   * @return this builder
   * @throws IllegalArgumentException if it is outside that range
   */
  public AdmitterBuilder writeOverhead(long bytes) {
    this.writeOverhead = Require.inRange("writeOverhead", bytes, 0, MAX_ITEM_BYTES);
    return this;
  }

  /**
   * Sets the floor under the hit ratio. The admitter keeps it within this much of what admitting
   * everything would give. The {@link #writePenalty} is then the most that a write is charged, and
   * a {@linkplain #writeBudget write budget} outranks both. Only in write-back do the hits of
   * writes count.
   *
   * <p>The floor needs the adaptive policy, and building with another one fails.
   *
   * @param maxHitLoss from 0 to 1; the default is 0.005, which is half a point
   * @return this builder
   * @throws IllegalArgumentException if the value is outside 0 to 1
   */
  public AdmitterBuilder maxHitLoss(double maxHitLoss) {
    this.maxHitLoss = Require.between("maxHitLoss", maxHitLoss, 0, 1);
    return this;
  }

  /**
   * Sets what one device write costs. Without {@link #maxHitLoss} there is then no floor, and the
   * admitter seeks the most hits less this for each write. Only the adaptive policy responds to it.
   *
   * @param writePenalty the cost in hits, by default 0.5
   * @return this builder
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public AdmitterBuilder writePenalty(double writePenalty) {
    this.writePenalty = Require.nonNegative("writePenalty", writePenalty);
    return this;
  }

  /**
   * Says which ratio to seek and keep where items differ in size. A write costs in proportion to
   * its size, and the {@link #writePenalty} is for one of {@link #itemBytes} or, if that is not
   * set, of the mean size.
   *
   * @param objective the objective; by default the admitter keeps both the hit ratio and the byte
   *     hit ratio
   * @return this builder
   */
  public AdmitterBuilder objective(Objective objective) {
    this.objective = Require.present("objective", objective);
    return this;
  }

  /**
   * Sets how the cache treats writes. Whatever the mode rules out is refused under every policy.
   *
   * @param mode the mode, by default {@link CostMode#WRITE_BACK}, or {@link CostMode#WRITE_THROUGH}
   *     behind a wrapper
   * @return this builder
   */
  public AdmitterBuilder costMode(CostMode mode) {
    this.mode = Require.present("costMode", mode);
    return this;
  }

  /**
   * Gives the adaptive policy a trained model as one more candidate. See {@link
   * AdmitterControl#setModel}.
   *
   * @param model the model; by default there is none
   * @return this builder
   */
  public AdmitterBuilder model(AdmissionModel model) {
    this.model = Require.present("model", model);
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
   * Caps inserts and updates together, with a burst of one period's bytes. An item that is larger
   * than that is allowed once enough of the budget has gone unspent to pay for it.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @return this builder
   * @throws IllegalArgumentException if an amount is negative, or the period is not above zero
   * @throws IllegalStateException if {@link #driveEndurance} is set
   */
  public AdmitterBuilder writeBudget(long bytes, Duration per) {
    var terms = TokenBucket.Terms.of(bytes, per, null);
    return budget(cacheBytes -> terms, /* fromDrive= */ false);
  }

  /**
   * Caps inserts and updates together. In any window, no more is allowed than the rate times the
   * window plus one burst. An item larger than the burst is always refused.
   *
   * @param bytes the device writes allowed in each period
   * @param per the period
   * @param burst the most bytes that may be saved up, and what is there at the start
   * @return this builder
   * @throws IllegalArgumentException if an amount is negative, or the period is not above zero
   * @throws IllegalStateException if {@link #driveEndurance} is set
   */
  public AdmitterBuilder writeBudget(long bytes, Duration per, long burst) {
    var terms = TokenBucket.Terms.of(bytes, per, burst);
    return budget(cacheBytes -> terms, /* fromDrive= */ false);
  }

  /**
   * Sets the write budget from a drive's rating, with a burst of one day's bytes.
   *
   * @param driveBytes the drive's size
   * @param driveWritesPerDay its rating, divided by any write amplification of the cache's own
   * @return this builder
   * @throws IllegalArgumentException unless both are above zero and finite
   * @throws IllegalStateException if {@link #writeBudget} is set
   */
  public AdmitterBuilder driveEndurance(long driveBytes, double driveWritesPerDay) {
    return driveEndurance(Long.valueOf(driveBytes), driveWritesPerDay, null);
  }

  /** Without a size, the drive is as large as the cache turns out to be. */
  AdmitterBuilder driveEndurance(
      @Nullable Long driveBytes, double driveWritesPerDay, @Nullable Long burst) {
    if (driveBytes != null) {
      Require.atLeast("driveBytes", driveBytes, 1);
    } else if (entries == 0 && capacityBytes == 0) {
      throw new IllegalArgumentException("a rating needs drive-size or capacity");
    }
    Require.positive("driveWritesPerDay", driveWritesPerDay);
    return budget(
        cacheBytes -> {
          long daily =
              (long) ((double) (driveBytes == null ? cacheBytes : driveBytes) * driveWritesPerDay);
          return TokenBucket.Terms.of(daily, Duration.ofDays(1), burst);
        },
        /* fromDrive= */ true);
  }

  private AdmitterBuilder budget(LongFunction<TokenBucket.Terms> terms, boolean fromDrive) {
    if (budget != null && budgetFromDrive != fromDrive) {
      throw new IllegalStateException("writeBudget and driveEndurance conflict: set only one");
    }
    budget = terms;
    budgetFromDrive = fromDrive;
    return this;
  }

  /**
   * Sets the clock of the write budget and of recordings.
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
   * Starts in shadow mode, in which nothing is enforced. Every answer is true, while {@code
   * stats()} estimates what enforcing would give and {@code actualStats()} counts what the cache
   * does without it.
   *
   * @return this builder
   */
  public AdmitterBuilder shadowMode() {
    this.shadowMode = true;
    return this;
  }

  /**
   * Keeps what the admitter has learned, and its budget's balance, across restarts and kills. The
   * file is read when the admitter is built, written every hour on the JDK's common pool, and
   * written again by {@link AdmitterControl#close}. No fault in the file fails the build: see
   * {@link RestoreOutcome}.
   *
   * @param file a file for this admitter alone, in a directory that exists
   * @return this builder
   * @throws IllegalArgumentException if there is no such directory, or the file is not a plain one
   */
  public AdmitterBuilder stateFile(Path file) {
    try {
      AtomicFile.requireWritable(Require.present("stateFile", file));
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    this.stateFile = file;
    return this;
  }

  /**
   * Is like {@link #stateFile(Path)}, but makes the checkpoints on your executor.
   *
   * @param file a file for this admitter alone, in a directory that exists
   * @param executor runs one checkpoint at a time, and is not shut down
   * @return this builder
   * @throws IllegalArgumentException if there is no such directory, or the file is not a plain one
   */
  public AdmitterBuilder stateFile(Path file, Executor executor) {
    this.checkpointExecutor = Require.present("executor", executor);
    return stateFile(file);
  }

  /**
   * Sets how often the {@link #stateFile} is written while running.
   *
   * @param period the time between checkpoints, by default an hour
   * @return this builder
   * @throws IllegalArgumentException if it is under a millisecond
   */
  public AdmitterBuilder saveEvery(Duration period) {
    if (Require.present("saveEvery", period).compareTo(Duration.ofMillis(1)) < 0) {
      throw Require.invalid("saveEvery", period, "at least a millisecond");
    }
    this.checkpointPeriod = period;
    return this;
  }

  /**
   * Starts from what {@link AdmitterControl#save} left, for a service that does its own saving. The
   * file is read when the admitter is built, and its hash salt replaces the {@link #seed}. An
   * admitter with a write budget takes the balance out of the file, so that no kill lets it be
   * spent twice. No fault in the file fails the build: see {@link RestoreOutcome}.
   *
   * @param file the saved state, which need not exist yet
   * @return this builder
   */
  public AdmitterBuilder restoreFrom(Path file) {
    this.savedState = Require.present("restoreFrom", file);
    return this;
  }

  /**
   * Takes settings as text, such as {@code capacity=400GB}, {@code write-budget=50MB/s} or {@code
   * dwpd=0.3}. A key is the name of a setting of this builder other than {@code ticker}, in any
   * case and with or without hyphens, or one of {@code burst}, {@code drive-size} and {@code dwpd}.
   *
   * <p>The floor needs a percent sign, as in {@code max-hit-loss=0.5%}. A write filter is given
   * with its two costs, as in {@code write-filter=ski-rental:4:1}.
   *
   * @param settings the values by key
   * @return this builder
   * @throws IllegalArgumentException if a key is unknown or a value is bad, naming it
   */
  public AdmitterBuilder configure(Map<String, String> settings) {
    new SettingsParser(Require.present("settings", settings)).applyTo(this);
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
   * @throws IllegalArgumentException if the capacity is above 2^31 items of {@link #itemBytes}, or
   *     needs more memory than the heap holds
   * @throws IllegalStateException if no capacity is set, or {@link #maxHitLoss} is set with a
   *     policy other than the adaptive one
   */
  public <K> Admitter<K> build() {
    StateRestorer.Start start = start();
    long salt = start.pipeline().salt;
    return new Admitter<>(start, key -> ContentHash.of(key, salt));
  }

  /**
   * {@return an admitter that tells keys apart by the caller's function}
   *
   * @param hash gives equal keys equal values; these need not be well mixed
   * @param <K> the type of the keys
   * @throws IllegalArgumentException if the capacity is above 2^31 items of {@link #itemBytes}, or
   *     needs more memory than the heap holds
   * @throws IllegalStateException if no capacity is set, or {@link #maxHitLoss} is set with a
   *     policy other than the adaptive one
   */
  public <K> Admitter<K> build(ToLongFunction<? super K> hash) {
    Require.present("hash", hash);
    return new Admitter<>(start(), hash);
  }

  /**
   * {@return an admitter for {@code long} keys}
   *
   * @throws IllegalArgumentException if the capacity is above 2^31 items of {@link #itemBytes}, or
   *     needs more memory than the heap holds
   * @throws IllegalStateException if no capacity is set, or {@link #maxHitLoss} is set with a
   *     policy other than the adaptive one
   */
  public LongAdmitter buildLong() {
    return new LongAdmitter(start());
  }

  private StateRestorer.Start start() {
    if (statedCapacity().isEmpty()) {
      throw new IllegalStateException("capacity is not set, but must be from 1 to " + MAX_ENTRIES);
    }
    Map<String, Object> fixed = fixedSettings();
    fixed.putIfAbsent("policy", Policy.adaptive().description());

    fixed.putIfAbsent("itemBytes", DEFAULT_ITEM_BYTES);
    fixed.putIfAbsent("writeOverhead", 0L);
    fixed.putIfAbsent("saveEvery", DEFAULT_CHECKPOINT_PERIOD);
    var config =
        new AdmitterConfig(
            requireNonNullElse(policy, Policy.adaptive()),
            filter,
            exactHistory ? HistoryFactory.EXACT : HistoryFactory.LOCK_FREE,
            requireNonNullElse(ticker, System::nanoTime),
            requireNonNullElse(writeOverhead, 0L),
            statePlan(),
            fixed);
    requireSupport(config.policy());

    CacheCapacity capacity = cacheCapacity();
    CostModel cost =
        CostModel.of(
            requireNonNullElse(mode, CostMode.WRITE_BACK), RuntimeSettings.DEFAULT_WRITE_PENALTY);
    var runtime =
        new RuntimeSettings(
            objective == null ? cost : cost.withObjective(objective, capacity.itemBytes()),
            config.ticker());
    applyTo(runtime, config.policy(), capacity);

    long salt = Hashing.mix(seed == null ? ThreadLocalRandom.current().nextLong() : seed);
    var restorer = new StateRestorer(config, this::cacheCapacity, runtime, shadowMode, salt);
    Path file = stateFile == null ? savedState : stateFile;
    return file == null
        ? restorer.cold(RestoreOutcome.NOT_REQUESTED, null)
        : restorer.restore(file);
  }

  private StateKeeper.@Nullable Plan statePlan() {
    if (stateFile == null && checkpointPeriod != null) {
      throw new IllegalStateException("saveEvery needs a stateFile");
    } else if (stateFile != null && savedState != null) {
      throw new IllegalStateException("stateFile and restoreFrom conflict: set only one");
    }
    return stateFile == null
        ? null
        : new StateKeeper.Plan(
            stateFile,
            checkpointExecutor,
            requireNonNullElse(checkpointPeriod, DEFAULT_CHECKPOINT_PERIOD));
  }

  /** Returns those that have been given of the settings that cannot change while running. */
  private Map<String, Object> fixedSettings() {
    var given = new LinkedHashMap<String, Object>();
    BiConsumer<String, @Nullable Object> add =
        (name, value) -> given.computeIfAbsent(name, unused -> value);
    add.accept("policy", policy == null ? null : policy.description());
    add.accept("costMode", mode);
    add.accept("objective", objective);
    add.accept("itemBytes", itemBytes);
    add.accept("writeOverhead", writeOverhead);
    add.accept("writeFilter", filter == null ? null : filter.rule.name());
    add.accept("seed", seed);
    add.accept("ticker", ticker);
    add.accept("stateFile", stateFile);
    add.accept("saveEvery", checkpointPeriod);
    add.accept("restoreFrom", savedState);
    add.accept("startsFull", startsFull ? true : null);
    add.accept("exactHistory", exactHistory ? true : null);
    return given;
  }

  /** Refuses any setting that a running admitter could not take. */
  void requireApplicable(AdmitterConfig running, CacheCapacity capacity, CostMode runningMode) {
    var fixed = new HashMap<>(running.fixed());
    fixed.put("costMode", runningMode);
    fixedSettings()
        .forEach(
            (name, value) -> {
              Object present = fixed.getOrDefault(name, "not set");
              if (!value.equals(present)) {
                throw new IllegalStateException(
                    name
                        + " is "
                        + present
                        + ", and cannot become "
                        + value
                        + " without a restart");
              }
            });
    if ((capacity.isSizedInBytes() ? entries : capacityBytes) != 0) {
      throw new IllegalStateException(
          "capacity cannot change between entries and bytes without a restart");
    }
    requireSupport(running.policy());
  }

  private void requireSupport(Policy running) {
    if (maxHitLoss != null) {
      running.requireAdaptive("maxHitLoss");
    }
    if (model != null) {
      running.requireAdaptive("a model");
    }
  }

  OptionalLong statedCapacity() {
    return entries + capacityBytes == 0
        ? OptionalLong.empty()
        : OptionalLong.of(entries + capacityBytes);
  }

  boolean hasBudget() {
    return budget != null;
  }

  /** Sets what can change while running, for an admitter with the given policy. */
  void applyTo(RuntimeSettings runtime, Policy running, CacheCapacity capacity) {
    if (budget == null) {
      runtime.removeBudget();
    } else {
      runtime.setBudget(
          budget.apply(capacity.room() * (capacity.isSizedInBytes() ? 1 : capacity.itemBytes())));
    }
    runtime.setPrices(writePenalty, maxHitLoss, running.isAdaptive());
    if (model != null) {
      runtime.setModel(model);
    }
  }

  private CacheCapacity cacheCapacity() {
    CacheCapacity cacheCapacity =
        CacheCapacity.of(
            entries + capacityBytes,
            /* inBytes= */ entries == 0,
            requireNonNullElse(itemBytes, DEFAULT_ITEM_BYTES),
            /* itemBytesStated= */ itemBytes != null);
    if (startsFull) {
      cacheCapacity.markFull();
    }
    return cacheCapacity;
  }
}
