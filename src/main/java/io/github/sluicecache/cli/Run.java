package io.github.sluicecache.cli;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Replay;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.support.Names;
import io.github.sluicecache.trace.Trace;
import java.util.ArrayList;
import java.util.List;

/** One simulated cache, with the settings that label its results. */
final class Run {
  final String policy;
  final Eviction eviction;
  final Capacity capacity;
  final CostModel cost;
  private final Replay replay;
  private final List<Tally> timeline = new ArrayList<>();

  Run(String policy, Eviction eviction, Capacity capacity, CostModel cost, Replay replay) {
    this.policy = policy;
    this.eviction = eviction;
    this.capacity = capacity;
    this.cost = cost;
    this.replay = replay;
  }

  static Simulation simulation(
      AdmitterBuilder admitter,
      Eviction eviction,
      Capacity capacity,
      CostModel cost,
      LoadedTrace known,
      double accessesPerSecond) {
    admitter.itemBytes(known.meanBytes());
    Simulation simulation =
        capacity.unit() == Capacity.Unit.BYTES
            ? Simulation.ofBytes(admitter, eviction, capacity.value(), cost)
            : Simulation.ofEntries(admitter, eviction, capacity.value(), cost);
    return simulation.accessesPerSecond(accessesPerSecond * known.sample.rate());
  }

  void play(Trace part) {
    timeline.add(replay.play(part));
  }

  Tally tally() {
    return timeline.get(timeline.size() - 1);
  }

  /** Returns the totals after each part. */
  List<Tally> timeline() {
    return timeline;
  }

  double utility() {
    return replay.utility();
  }

  Table.Row addTo(Table table) {
    return table
        .add()
        .text("policy", policy)
        .text("eviction", Names.of(eviction))
        .count("capacity", capacity.value())
        .tally(tally(), utility())
        .text("capacity_unit", Names.of(capacity.unit()))
        .exact("write_penalty", cost.writePenalty());
  }
}
