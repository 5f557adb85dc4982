package io.github.sluicecache.tool.command;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.simulator.DualCostCache;
import io.github.sluicecache.simulator.Eviction;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code --policy} can name: an admission policy, or a form of the dual-costs algorithm. */
enum PolicyName {
  ADAPTIVE,
  FOMO,
  ANX,
  LARC,
  MARC,
  REJECT_FIRST,
  ALWAYS,
  LEARNED,
  SKI_RENTAL,
  SKI_RENTAL_STATELESS,
  WORK_FUNCTION,
  WORK_FUNCTION_STATELESS;

  static final String POLICIES = "adaptive,fomo,anx,larc,marc,reject-first,always";

  boolean isDualCost() {
    return compareTo(SKI_RENTAL) >= 0;
  }

  AdmitterBuilder admitter(@Nullable AdmissionModel model) {
    if (this == ADAPTIVE && model != null) {
      return Admitter.builder().model(model);
    } else if (this != LEARNED) {
      return Admitter.builder().configure(Map.of("policy", Names.of(this)));
    } else if (model == null) {
      throw new IllegalArgumentException("the learned policy needs --model");
    }
    return Admitter.builder().policy(Policy.learned(model));
  }

  DualCostCache dualCostCache(Eviction eviction, long entries, ItemCosts costs) {
    var rule =
        this == SKI_RENTAL || this == SKI_RENTAL_STATELESS
            ? DualCostCache.Rule.SKI_RENTAL
            : DualCostCache.Rule.WORK_FUNCTION;
    return this == SKI_RENTAL || this == WORK_FUNCTION
        ? DualCostCache.stateful(rule, eviction, entries, costs)
        : DualCostCache.stateless(rule, eviction, entries, costs);
  }
}
