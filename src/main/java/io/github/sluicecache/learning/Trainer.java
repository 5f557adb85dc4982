package io.github.sluicecache.learning;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.internal.labeling.Labeler;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.util.ArrayList;

/** Trains a model, for {@code setModel} on an admitter or for {@code Policy.learned}. */
public final class Trainer {
  private static final double[] THRESHOLDS = {
    0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9
  };

  private Trainer() {}

  /**
   * {@return a model fitted to a schedule's decisions} The optimum knows which items will return
   * and the model does not, so its threshold is the one that earns the most on the same trace over
   * LRU.
   *
   * @param trace the accesses
   * @param schedule the oracle's schedule for them
   * @param entries the cache's capacity
   * @param cost the cost model
   * @throws IllegalArgumentException if the capacity is outside 1 to 2^31, the schedule and the
   *     trace differ in length, or the trace gives no labels
   */
  public static AdmissionModel train(Trace trace, Schedule schedule, long entries, CostModel cost) {
    var labels = new ArrayList<Label>();
    new Labeler(entries).label(trace, schedule, labels::add);
    return tune(AdmissionModel.fit(labels), trace, entries, cost);
  }

  static AdmissionModel tune(AdmissionModel fitted, Trace trace, long entries, CostModel cost) {
    AdmissionModel best = fitted;
    double most = Double.NEGATIVE_INFINITY;
    for (double threshold : THRESHOLDS) {
      AdmissionModel model = fitted.withThreshold(threshold);
      var admitter = Admitter.builder().policy(Policy.learned(model)).seed(0);
      double utility =
          Simulation.ofEntries(admitter, Eviction.LRU, entries, cost).play(trace).utility(cost);
      if (utility > most) {
        best = model;
        most = utility;
      }
    }
    return best;
  }
}
