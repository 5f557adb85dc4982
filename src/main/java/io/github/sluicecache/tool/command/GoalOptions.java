package io.github.sluicecache.tool.command;

import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.text.Units;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what the adaptive policy is to seek. */
final class GoalOptions {
  @Option(
      names = "--objective",
      paramLabel = "NAME",
      description =
          "hits or byte-hits: what to seek where items differ in size. With either, a write costs"
              + " in proportion to its size.")
  @Nullable Objective objective;

  @Option(
      names = "--max-hit-loss",
      paramLabel = "PERCENT",
      description =
          "Keep the adaptive policy's hit ratio within this much of admitting everything, such as"
              + " 0.5%% for half a point.")
  @Nullable String text;

  OptionalDouble maxHitLoss() {
    try {
      return text == null ? OptionalDouble.empty() : OptionalDouble.of(Units.parsePoints(text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--max-hit-loss: " + e.getMessage(), e);
    }
  }
}
