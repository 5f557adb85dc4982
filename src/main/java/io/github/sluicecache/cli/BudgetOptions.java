package io.github.sluicecache.cli;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.support.KeySample;
import io.github.sluicecache.support.Require;
import java.time.Duration;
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

  /** A number of bytes in each period. */
  record Allowance(long bytes, Duration per) {
    double bytesPerSecond() {
      return 1e3 * (double) bytes / (double) per.toMillis();
    }
  }

  @Nullable Allowance allowance() {
    if (budget == null) {
      if (burst != null) {
        throw new IllegalArgumentException("--burst needs --write-budget");
      }
      return null;
    }
    String[] parts = budget.split("/", -1);
    if (parts.length != 2 || Units.parseDuration(parts[1]).isZero()) {
      throw Require.invalid("--write-budget", "'" + budget + "'", "like 50MB/s or 1GiB/10min");
    }
    return new Allowance(Units.parseBytes(parts[0]), Units.parseDuration(parts[1]));
  }

  long burstBytes(Allowance allowance) {
    return burst == null ? allowance.bytes() : Units.parseBytes(burst);
  }

  double accessesPerSecond() {
    return rate == null ? 1000 : Require.positive("--rate", rate);
  }

  /** Gives an admitter the budget, scaled to a sample of the keys. */
  AdmitterBuilder applyTo(AdmitterBuilder admitter, KeySample sample) {
    Allowance allowance = allowance();
    return allowance == null
        ? admitter
        : admitter.writeBudget(
            sample.scale(allowance.bytes()), allowance.per(), sample.scale(burstBytes(allowance)));
  }
}
