package io.github.sluicecache.tool.command;

import static java.util.Objects.requireNonNullElse;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.oracle.Optimum;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose the cost model. */
final class CostOptions {
  @Option(
      names = "--write-penalty",
      paramLabel = "P",
      split = ",",
      description =
          "What one device write costs, in hits: by default 0.5. A list gives a row for each. With"
              + " this, the adaptive policy has no floor unless --max-hit-loss is given.")
  @Nullable List<Double> penalties;

  @Option(
      names = "--cost-mode",
      paramLabel = "MODE",
      defaultValue = "write-back",
      description =
          "write-back, write-through, write-around or dual-cost. In dual-cost a read miss costs 1"
              + " and a write to a cached item costs the penalty.")
  CostMode mode = CostMode.WRITE_BACK;

  @Option(
      names = "--costs-by-size",
      description =
          "In mopt and the dual-costs paper's algorithms, scale both costs by the item's size in"
              + " pages.")
  boolean bySize;

  List<CostModel> models() {
    return requireNonNullElse(penalties, List.of(RuntimeSettings.DEFAULT_WRITE_PENALTY)).stream()
        .map(penalty -> CostModel.of(mode, Require.nonNegative("--write-penalty", penalty)))
        .toList();
  }

  /** Returns the one model of a command that cannot take a list. */
  CostModel model() {
    Require.inRange("the number of write penalties", models().size(), 1, 1);
    return models().get(0);
  }

  Optimum optimum(Oracle oracle, Trace trace, CostModel cost, long pageBytes) {
    return bySize
        ? oracle.optimum(trace, itemCosts("--costs-by-size", cost, pageBytes))
        : oracle.optimum(trace, cost);
  }

  void requireWriteBack(String algorithm) {
    if (mode != CostMode.WRITE_BACK) {
      throw new IllegalArgumentException(algorithm + " needs --cost-mode write-back");
    }
  }

  ItemCosts itemCosts(String algorithm, CostModel cost, long pageBytes) {
    if (mode != CostMode.DUAL_COST) {
      throw new IllegalArgumentException(algorithm + " needs --cost-mode dual-cost");
    }
    double writeCost = Require.positive("--write-penalty", cost.writePenalty());
    return new ItemCosts() {
      @Override
      public double readMissCost(long key, long bytes) {
        return bySize ? (double) Math.max(1, (bytes + pageBytes - 1) / pageBytes) : 1;
      }

      @Override
      public double writeHitCost(long key, long bytes) {
        return writeCost * readMissCost(key, bytes);
      }
    };
  }
}
