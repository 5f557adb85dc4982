package io.github.sluicecache.tool.simulation;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One simulated cache, with the settings that label its results. */
public final class SimulationRun {
  public final String policy;
  public final Eviction eviction;
  public final Capacity capacity;
  public final CostModel cost;

  private final List<Tally> timeline = new ArrayList<>();
  private @Nullable Replay replay;
  private double utility;
  private long ramHits;

  public SimulationRun(
      String policy, Eviction eviction, Capacity capacity, CostModel cost, Replay replay) {
    this.policy = policy;
    this.eviction = eviction;
    this.capacity = capacity;
    this.cost = cost;
    this.replay = replay;
  }

  public static Replay simulation(
      AdmitterBuilder admitter,
      Eviction eviction,
      Capacity capacity,
      @Nullable Capacity ram,
      CostModel cost,
      LoadedTrace known,
      double accessesPerSecond) {

    Simulation simulation =
        capacity.unit() == Capacity.Unit.BYTES
            ? Simulation.ofBytes(admitter, eviction, capacity.value(), cost)
            : Simulation.ofEntries(admitter, eviction, capacity.value(), cost);
    if (ram != null) {
      simulation.behindRam(known.inUnitOf(ram, capacity));
    }
    return Replay.of(simulation.accessesPerSecond(accessesPerSecond * known.sample.rate()));
  }

  /** Gives an admitter a budget, scaled to a sample of the keys. A burst of null is the default. */
  public static AdmitterBuilder withBudget(
      AdmitterBuilder admitter, Units.Rate rate, @Nullable Long burst, KeySample sample) {
    long bytes = sample.scale(rate.bytes());
    return burst == null
        ? admitter.writeBudget(bytes, rate.per())
        : admitter.writeBudget(bytes, rate.per(), sample.scale(burst));
  }

  public void play(Trace part) {
    Replay playing = requireNonNull(replay);
    timeline.add(playing.play().apply(part));
    utility = playing.utility().getAsDouble();
    ramHits = playing.ramHits().getAsLong();
  }

  /** Lets go of the cache and its admitter, and keeps the results. */
  public void finish() {
    replay = null;
  }

  public Tally tally() {
    return timeline.get(timeline.size() - 1);
  }

  /** Returns the totals after each part. */
  public List<Tally> timeline() {
    return timeline;
  }

  public long ramHits() {
    return ramHits;
  }

  double utility() {
    return utility;
  }

  /** Returns whether so little was written that nothing can have been evicted. */
  public boolean hadRoomToSpare() {
    return (capacity.unit() == Capacity.Unit.BYTES ? tally().bytesWritten() : tally().inserts())
        < capacity.value();
  }

  public ResultTable.Row addTo(ResultTable table) {
    return table
        .add()
        .text("policy", policy)
        .text("eviction", Names.of(eviction))
        .count("capacity", capacity.value())
        .tally(tally(), utility)
        .text("capacity_unit", Names.of(capacity.unit()))
        .exact("write_penalty", cost.writePenalty());
  }
}
