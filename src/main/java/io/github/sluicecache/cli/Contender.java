package io.github.sluicecache.cli;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.ItemCosts;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.simulator.DualCostCache;
import io.github.sluicecache.simulator.Eviction;
import org.jspecify.annotations.Nullable;

/** What {@code --policy} can name: an admission policy, or a form of the dual-costs algorithm. */
enum Contender {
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

  /** Returns the admission policy, or null for the dual-costs algorithm. */
  @Nullable Policy policy(@Nullable AdmissionModel model) {
    if (this == LEARNED && model == null) {
      throw new IllegalArgumentException("the learned policy needs --model");
    }
    return switch (this) {
      case ADAPTIVE -> Policy.adaptive();
      case LEARNED -> Policy.learned(requireNonNull(model));
      case FOMO -> Policy.fomo();
      case ANX -> Policy.anx();
      case LARC -> Policy.larc();
      case MARC -> Policy.marc();
      case REJECT_FIRST -> Policy.rejectFirst();
      case ALWAYS -> Policy.always();
      default -> null;
    };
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
