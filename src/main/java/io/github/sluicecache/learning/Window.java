package io.github.sluicecache.learning;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.trace.Trace;
import java.util.List;

/** A solved stretch of sampled traffic. Both utilities are of a cache that starts it empty. */
public final class Window {
  private final Trace trace;
  private final List<Label> labels;
  private final double achieved;
  private final double optimal;
  private final long entries;
  private final CostModel cost;

  Window(
      Trace trace,
      List<Label> labels,
      double achieved,
      double optimal,
      long entries,
      CostModel cost) {
    this.entries = entries;
    this.cost = cost;
    this.trace = trace;
    this.labels = List.copyOf(labels);
    this.achieved = achieved;
    this.optimal = optimal;
  }

  /** {@return the accesses, keyed by hash} */
  public Trace trace() {
    return trace;
  }

  /** {@return the labels of the accesses that are far enough from the end to be judged} */
  public List<Label> labels() {
    return labels;
  }

  /** {@return a model of this window's labels, for {@code setModel} on the admitter} */
  public AdmissionModel train() {
    return Trainer.tune(AdmissionModel.fit(labels), trace, entries, cost);
  }

  /** {@return the utility that the admitter and the real cache earned on these accesses} */
  public double achievedUtility() {
    return achieved;
  }

  /** {@return the optimum at the scaled capacity} */
  public double optimalUtility() {
    return optimal;
  }

  /** {@return the utility lost per access, which sampling error can take below zero} */
  public double gap() {
    return (optimal - achieved) / trace.length();
  }
}
