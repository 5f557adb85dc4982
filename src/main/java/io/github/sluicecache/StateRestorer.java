package io.github.sluicecache;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.policy.CacheCapacity;
import io.github.sluicecache.support.Logs;
import io.github.sluicecache.support.Section;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Carries an admitter from one process to the next. */
final class StateRestorer {
  private static final String ADMITTER = "admitter";
  private static final String POLICY = "policy ";
  private static final String BALANCE = "budget balance";

  /** An admitter that is ready for traffic. */
  record Start(AdmissionPipeline gate, RestoreOutcome outcome) {}

  private final AdmitterConfig design;
  private final Prices prices;
  private long salt;
  private long savedEntries;
  private boolean samePolicy;
  private long balance = Long.MAX_VALUE;

  private StateRestorer(AdmitterConfig design, Prices prices, long salt) {
    this.design = design;
    this.prices = prices;
    this.salt = salt;
  }

  static void save(AdmissionPipeline gate, Path file) throws IOException {
    PolicyStack engine = gate.engine;
    StateFile.write(
        file,
        out -> {
          out.accept(Section.of(ADMITTER, gate.salt, engine.space.entries()));
          out.accept(Section.of(POLICY + gate.design.policy()));
          engine.export(out);
          // This comes last, so that it has paid for what was written during a long save.
          out.accept(Section.of(BALANCE, gate.prices.balance()));
        });
  }

  /** Starts from a file if it is sound, and otherwise cold. */
  static Start restore(
      Path file, AdmitterConfig design, Supplier<CacheCapacity> space, Prices prices, long salt) {
    RestoreOutcome outcome;
    String reason;
    try {
      // A dry run first, so that nothing is ever built from numbers that fail their checksum.
      StateFile.read(file, section -> {});
      return new StateRestorer(design, prices, salt).load(file, space.get());
    } catch (StateFile.Fault fault) {
      outcome = fault.outcome;
      reason = String.valueOf(fault.getMessage());
    }
    if (outcome != RestoreOutcome.MISSING) {
      prices.restoreBalance(0);
      Logs.warn(
          Admitter.class,
          "Starting cold, with an empty write budget, and not from " + file + ": " + reason,
          null);
    }
    return new Start(
        new AdmissionPipeline(design, new PolicyStack(design, space.get(), prices), prices, salt),
        outcome);
  }

  private Start load(Path file, CacheCapacity space) {
    var engine = new PolicyStack(design, space, prices);
    try {
      engine.restore(sink -> StateFile.read(file, sink.andThen(this::take)));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new StateFile.Fault(RestoreOutcome.DAMAGED, "it is damaged: " + e.getMessage());
    }
    prices.restoreBalance(balance);
    boolean whole = samePolicy && savedEntries == space.entries();
    return new Start(
        new AdmissionPipeline(design, engine, prices, salt),
        whole ? RestoreOutcome.RESTORED : RestoreOutcome.PARTLY_RESTORED);
  }

  private void take(Section saved) {
    switch (saved.name()) {
      case ADMITTER -> {
        salt = saved.next();
        savedEntries = saved.next();
      }
      case BALANCE -> balance = Math.max(0, saved.next());
      default -> samePolicy |= saved.name().equals(POLICY + design.policy());
    }
  }
}
