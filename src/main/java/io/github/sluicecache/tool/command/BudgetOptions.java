package io.github.sluicecache.tool.command;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.tool.simulation.SimulationRun;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that cap device writes. */
final class BudgetOptions {
  @Option(
      names = "--write-budget",
      paramLabel = "SIZE/PERIOD",
      description = "A cap on device writes, such as 50MB/s, 1GiB/10min or 2TB/d.")
  @Nullable String budget;

  @Option(
      names = "--burst",
      paramLabel = "SIZE",
      description = "The most budget that may be saved up. By default, one period's.")
  @Nullable String burst;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description =
          "Accesses per second, for a trace without times. Where it is needed, the default is"
              + " 1,000.")
  @Nullable Double rate;

  Units.@Nullable Rate allowance() {
    if (budget == null) {
      if (burst != null) {
        throw new IllegalArgumentException("--burst needs --write-budget");
      }
      return null;
    }
    try {
      return Units.parseRate(budget);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--write-budget: " + e.getMessage(), e);
    }
  }

  @Nullable Long burstBytes() {
    return burst == null ? null : Units.parseBytes(burst);
  }

  double accessesPerSecond() {
    return rate == null ? 1000 : Require.positive("--rate", rate);
  }

  /** Gives an admitter the budget, scaled to a sample of the keys. */
  AdmitterBuilder applyTo(AdmitterBuilder admitter, KeySample sample) {
    Units.Rate allowance = allowance();
    return allowance == null
        ? admitter
        : SimulationRun.withBudget(admitter, allowance, burstBytes(), sample);
  }

  void noteUnusedRate(boolean hasTimes, CommandOutput output) {
    if (rate != null && hasTimes) {
      output.note(
          "--rate is not used, as the trace has times: see --time-unit, or pass --time-column"
              + " none");
    }
  }
}
