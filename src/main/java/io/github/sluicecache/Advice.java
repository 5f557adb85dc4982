package io.github.sluicecache;

import io.github.sluicecache.policy.Verdict;

/**
 * What the policy and the write filter made of a miss whose write is decided later. Passing {@link
 * #ADMIT} or {@link #REFUSE} in place of the advice given forces or forbids the admission.
 */
public enum Advice {
  /** Insert the item, if the write budget allows. */
  ADMIT(Verdict.ALLOWED),
  /** The policy or the cost mode refuses it. */
  REFUSE(Verdict.REFUSED_BY_POLICY),
  /** The write filter refuses it. */
  FILTER(Verdict.REFUSED_BY_FILTER);

  final int verdict;

  Advice(int verdict) {
    this.verdict = verdict;
  }

  static Advice of(int verdict) {
    return verdict == Verdict.ALLOWED
        ? ADMIT
        : verdict == Verdict.REFUSED_BY_FILTER ? FILTER : REFUSE;
  }
}
