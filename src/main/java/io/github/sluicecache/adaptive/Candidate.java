package io.github.sluicecache.adaptive;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.policy.Anx;
import io.github.sluicecache.policy.Constant;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.Fomo;
import io.github.sluicecache.policy.Space;
import io.github.sluicecache.support.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * One rule that may lead the adaptive policy: a published policy, or else a learner. Whichever it
 * is, one shared judge decides updates and rations a tight budget.
 */
record Candidate(
    String name, @Nullable Decider policy, Learner learner, Learner judge, Space space) {
  /** Returns whether the policy consults its history on a hit, which must then be up to date. */
  boolean looksUpHits() {
    return policy instanceof Fomo || policy instanceof Anx;
  }

  void onReadHit(long hash, long bytes) {
    if (policy != null) {
      policy.onHit(hash, false, bytes);
    }
  }

  boolean onHit(long hash, int accessClass, long bytes) {
    boolean write = AccessClass.isWrite(accessClass);
    boolean keeps = policy == null || policy.onHit(hash, write, bytes);
    return !write || (keeps && judge.updates(accessClass));
  }

  boolean onMiss(long hash, int accessClass, long bytes, double now, CostModel cost) {
    boolean write = AccessClass.isWrite(accessClass);
    boolean fills = space.isWorthFilling(cost);
    if (!fills && !space.isFull()) {
      // A published policy would fill the cache whatever writes cost.
      space.markFull();
    }
    // The time is in the draw so that no key is unlucky for ever.
    boolean admits =
        policy == null
            ? learner.admits(
                accessClass,
                space.relativeWeight(bytes),
                Hashing.uniform(Hashing.mix(hash + Double.doubleToRawLongBits(now))))
            : policy.onMiss(hash, write, bytes);
    // What is not worth updating is not worth inserting.
    return (admits || fills) && (!write || judge.updates(accessClass));
  }

  /** Returns whether a write is worth a surcharge, which is per typical item's bytes. */
  boolean affords(int accessClass, boolean hit, long bytes, double surcharge) {
    return surcharge == 0
        || judge.bid(accessClass, hit) * (double) space.itemBytes() >= surcharge * (double) bytes;
  }

  /**
   * Doing nothing looks best whenever others invest, so it may lead only if a write outweighs a
   * hit.
   */
  boolean mayLead(CostModel cost) {
    return !Constant.NEVER.equals(policy) || cost.writePenalty() >= 1;
  }
}
