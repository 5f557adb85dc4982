package io.github.sluicecache;

import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.budget.TokenBucket;
import io.github.sluicecache.internal.policy.CacheCapacity;
import io.github.sluicecache.internal.state.StateFile;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.stats.StatsEstimates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Carries an admitter from one process to the next. */
final class StateRestorer {
  private static final String ADMITTER = "admitter";
  private static final String POLICY = "policy ";

  /** The balance, and then its target, which an older file lacks. */
  private static final String BALANCE = "budget balance";

  /**
   * An admitter that is ready for traffic.
   *
   * @param unspent a file from which a later process would get the same balance again
   */
  record Start(AdmissionPipeline pipeline, RestoreOutcome outcome, @Nullable Path unspent) {}

  private final AdmitterConfig config;
  private final RuntimeSettings runtime;
  private final Supplier<CacheCapacity> capacity;
  private final StatsEstimates estimates;
  private long salt;
  private long savedEntries;
  private boolean samePolicy;
  private TokenBucket.Level level = TokenBucket.Level.FULL;

  StateRestorer(
      AdmitterConfig config,
      Supplier<CacheCapacity> capacity,
      RuntimeSettings runtime,
      boolean shadowMode,
      long salt) {
    this.capacity = capacity;
    this.estimates = StatsEstimates.start(shadowMode);
    this.config = config;
    this.runtime = runtime;
    this.salt = salt;
  }

  /**
   * @param last whether this process will write no more, so that the next may spend the balance
   */
  static void save(AdmissionPipeline pipeline, Path file, boolean last) throws IOException {
    PolicyStack policy = pipeline.policy;
    write(pipeline, file, last, policy::export);
  }

  private static void write(
      AdmissionPipeline pipeline, Path file, boolean last, Consumer<Consumer<StateSection>> policy)
      throws IOException {
    StateFile.write(
        file,
        out -> {
          out.accept(StateSection.of(ADMITTER, pipeline.salt, pipeline.policy.capacity.entries()));
          out.accept(StateSection.of(policySection(pipeline.config, pipeline.runtime)));
          if (!last) {
            out.accept(StateSection.of(StateSection.CHECKPOINT));
          }
          policy.accept(out);
          // This comes last, so that it has paid for what was written during a long save.
          TokenBucket.Level saved = last ? pipeline.runtime.level() : TokenBucket.Level.EMPTY;
          out.accept(StateSection.of(BALANCE, saved.balance(), saved.target()));
        });
  }

  /** Turns a file into a checkpoint, which has no balance. A missing file stands for a full one. */
  static void spend(AdmissionPipeline pipeline, Path file) throws IOException {
    if (Files.notExists(file)) {
      write(pipeline, file, /* last= */ false, out -> {});
      return;
    }
    try {
      StateFile.write(
          file,
          out -> {
            out.accept(StateSection.of(StateSection.CHECKPOINT));
            StateFile.read(
                file,
                saved ->
                    out.accept(
                        saved.name().equals(BALANCE) ? StateSection.of(BALANCE, 0, 0) : saved));
          });
    } catch (StateFile.UnusableException e) {
      throw new IOException(file + ": " + e.getMessage(), e);
    }
  }

  private static String policySection(AdmitterConfig config, RuntimeSettings runtime) {
    return POLICY + config.policy() + StateSection.objectiveSuffix(runtime.cost());
  }

  /** Starts from a file if it is sound, and otherwise cold. */
  Start restore(Path file) {
    RestoreOutcome outcome;
    String reason;
    try {
      // A dry run first, so that nothing is ever built from numbers that fail their checksum.
      StateFile.read(file, section -> {});
      return load(file);
    } catch (StateFile.UnusableException fault) {
      outcome = outcomeOf(fault.problem);
      reason = String.valueOf(fault.getMessage());
    }
    if (outcome != RestoreOutcome.MISSING) {
      runtime.restore(TokenBucket.Level.EMPTY);
      LoggerFactory.getLogger(Admitter.class)
          .warn("Starting cold, with an empty write budget, and not from " + file + ": " + reason);
    }
    return cold(outcome, outcome == RestoreOutcome.MISSING ? file : null);
  }

  Start cold(RestoreOutcome outcome, @Nullable Path unspent) {
    return start(
        PolicyStack.start(config, capacity.get(), runtime, estimates, sink -> {}),
        outcome,
        unspent);
  }

  private Start start(PolicyStack policy, RestoreOutcome outcome, @Nullable Path unspent) {
    return new Start(
        new AdmissionPipeline(config, policy, runtime, estimates, salt), outcome, unspent);
  }

  private static RestoreOutcome outcomeOf(StateFile.Problem problem) {
    return switch (problem) {
      case MISSING -> RestoreOutcome.MISSING;
      case TRUNCATED -> RestoreOutcome.TRUNCATED;
      case DAMAGED -> RestoreOutcome.DAMAGED;
      case FOREIGN -> RestoreOutcome.FOREIGN;
      case NEWER -> RestoreOutcome.NEWER;
      case UNREADABLE -> RestoreOutcome.UNREADABLE;
    };
  }

  private Start load(Path file) {
    var policy =
        PolicyStack.start(config, capacity.get(), runtime, estimates, sink -> read(file, sink));
    boolean whole = samePolicy && savedEntries == policy.capacity.entries();
    return start(
        policy,
        whole ? RestoreOutcome.RESTORED : RestoreOutcome.PARTLY_RESTORED,
        level.balance() > 0 ? file : null);
  }

  private void read(Path file, Consumer<StateSection> sink) {
    try {
      StateFile.read(file, sink.andThen(this::take));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new StateFile.UnusableException(
          StateFile.Problem.DAMAGED, "it is damaged: " + e.getMessage());
    }
    runtime.restore(level);
  }

  private void take(StateSection saved) {
    switch (saved.name()) {
      case ADMITTER -> {
        salt = saved.next();
        savedEntries = saved.next();
      }
      case BALANCE -> {
        long balance = Math.max(0, saved.next());
        level = new TokenBucket.Level(balance, saved.remaining() > 0 ? saved.next() : balance);
      }
      default -> samePolicy |= saved.name().equals(policySection(config, runtime));
    }
  }
}
