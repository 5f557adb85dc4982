package io.github.sluicecache.tool.advise;

import static java.util.Objects.requireNonNullElse;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.budget.RuntimeSettings;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.tool.output.NumberFormats;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.SimulationRun;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All the settings of one simulated admitter. The simulation, the builder code, the configuration
 * text and the command are each made from this, so that what is printed is what was run.
 */
public record AdmitterSettings(
    Capacity capacity,
    long itemBytes,
    CostMode mode,
    @Nullable Objective objective,
    SweepPoint setting) {
  /**
   * One setting, as a call of the builder and as text. A call may stand for the next setting too.
   */
  private record Line(String key, String value, String call) {}

  CostModel cost() {
    CostModel cost =
        CostModel.of(
            mode, requireNonNullElse(setting.penalty(), RuntimeSettings.DEFAULT_WRITE_PENALTY));
    return objective == null ? cost : cost.withObjective(objective, itemBytes);
  }

  /**
   * Returns a builder with the settings that the simulator does not take from the capacity and the
   * costs.
   */
  AdmitterBuilder builder(KeySample sample) {
    AdmitterBuilder builder = Admitter.builder();
    WriteLimit budget = setting.budget();
    if (setting.kind() == SweepPoint.Kind.ALWAYS) {
      builder.policy(Policy.always());
    }
    // The simulator states the penalty, which would turn the default floor off.
    setting.floor().ifPresent(builder::maxHitLoss);
    return budget == null
        ? builder
        : SimulationRun.withBudget(builder, budget.rate(), budget.burst(), sample);
  }

  private List<Line> lines() {
    var lines = new ArrayList<Line>();
    Double loss = setting.maxHitLoss();
    WriteLimit budget = setting.budget();
    lines.add(
        capacity.unit() == Capacity.Unit.BYTES
            ? size("capacity", "capacityBytes", capacity.value())
            : new Line(
                "capacity", capacity.argument(), "capacity(" + literal(capacity.value()) + ")"));

    if (mode != CostMode.WRITE_BACK) {
      lines.add(new Line("cost-mode", Names.of(mode), "costMode(CostMode." + mode + ")"));
    }
    if (objective != null) {
      lines.add(size("item-bytes", "itemBytes", itemBytes));
      lines.add(
          new Line("objective", Names.of(objective), "objective(Objective." + objective + ")"));
    }
    if (loss != null) {
      lines.add(
          new Line(
              "max-hit-loss",
              NumberFormats.exactPercent(loss),
              "maxHitLoss(" + NumberFormats.plain(loss) + ")"));
    }
    if (setting.penalty() != null) {
      String penalty = NumberFormats.plain(setting.penalty());
      lines.add(new Line("write-penalty", penalty, "writePenalty(" + penalty + ")"));
    }
    if (budget != null) {

      String period =
          "Duration." + budget.period().method() + "(" + literal(budget.period().count()) + ")";
      String arguments =
          literal(budget.rate().bytes())
              + ", "
              + period
              + (budget.burst() == null ? "" : ", " + literal(budget.burst()));
      lines.add(
          new Line(
              "write-budget",
              budget.rateText(),
              "writeBudget(" + arguments + ") // " + budget.rateText()));
      if (budget.burst() != null) {
        lines.add(new Line("burst", Units.exactBytes(budget.burst()), ""));
      }
    }
    return lines;
  }

  private static Line size(String key, String method, long bytes) {
    String size = Units.exactBytes(bytes);
    return new Line(
        key,
        size,
        method + "(" + literal(bytes) + ")" + (size.equals(bytes + "B") ? "" : " // " + size));
  }

  private static String literal(long value) {
    return value < 10_000
        ? Long.toString(value)
        : NumberFormats.format("%,d", value).replace(',', '_')
            + (value > Integer.MAX_VALUE ? "L" : "");
  }

  public String code() {
    return lines().stream()
        .map(Line::call)
        .filter(call -> !call.isEmpty())
        .collect(
            Collectors.joining(
                "\n    .",
                "Admitter<String> admitter = Admitter.builder()\n    .",
                "\n    .build();"));
  }

  public String configuration() {
    return lines().stream()
        .map(line -> line.key() + "=" + line.value())
        .collect(Collectors.joining("\n"));
  }

  /** Returns the options of {@code simulate}. */
  String options() {
    return lines().stream()
        .map(line -> " --" + line.key() + " " + line.value())
        .collect(Collectors.joining("", "--policy adaptive", ""));
  }
}
