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
          "hits or byte-hits: the one ratio to seek where items differ in size. By default both are"
              + " kept.")
  @Nullable Objective objective;

  @Option(
      names = "--max-hit-loss",
      paramLabel = "PERCENT",
      description =
          "Keep the adaptive policy's hit ratio within this much of admitting everything, by"
              + " default 0.5%%, which is half a point.")
  @Nullable String text;

  OptionalDouble maxHitLoss() {
    try {
      return text == null ? OptionalDouble.empty() : OptionalDouble.of(Units.parsePoints(text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--max-hit-loss: " + e.getMessage(), e);
    }
  }
}
