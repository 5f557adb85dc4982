package io.github.sluicecache;

import io.github.sluicecache.internal.policy.Decision;

/**
 * What the policy and the write filter made of a miss whose write is decided later. Pass it to
 * {@link Admitter#settle}.
 */
public enum Advice {
  /** Insert the item, if the write budget allows. */
  ADMIT(Decision.ALLOWED),
  /** The policy or the cost mode refuses it. */
  REFUSE(Decision.REFUSED_BY_POLICY),
  /** The write filter refuses it. */
  FILTER(Decision.REFUSED_BY_FILTER);

  final int decision;

  Advice(int decision) {
    this.decision = decision;
  }

  static Advice of(int decision) {
    return decision == Decision.ALLOWED
        ? ADMIT
        : decision == Decision.REFUSED_BY_FILTER ? FILTER : REFUSE;
  }
}
