package io.github.sluicecache.internal.adaptive;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.adaptive.candidate.Candidate;
import io.github.sluicecache.internal.adaptive.candidate.FixedRule;
import io.github.sluicecache.internal.adaptive.candidate.NeverAdmit;
import io.github.sluicecache.internal.adaptive.learner.Learner;
import io.github.sluicecache.internal.history.LastAccess;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The candidates of the default policy. A name is shown to operators and kept in saved state. */
final class Candidates {
  /** The learner whose inserts are worth more than an update, which is one hit for one write. */
  static final String RESERVE_LEARNER = "learner+2";

  static final String ALWAYS = "always";

  /**
   * Where every hit counts as one, only a learner may judge an item over this many typical sizes.
   */
  private static final double LARGEST_BY_RULE = 16;

  private Candidates() {}

  /** Returns the rules and then the learners. The first leads until another does better. */
  static Candidate[] create(CostModel cost) {
    double largest =
        cost.objective().equals(Optional.of(Objective.HITS))
            ? LARGEST_BY_RULE
            : Double.POSITIVE_INFINITY;
    int turnover = LastAccess.TICKS_PER_TURNOVER;
    return new Candidate[] {
      new FixedRule("seen-lately", 1, turnover / 2, 1, largest),
      new FixedRule(ALWAYS, 0, FixedRule.ANY_AGE, 1, Double.POSITIVE_INFINITY),
      new FixedRule("seen-2", 2, FixedRule.ANY_AGE, 1, largest),
      new FixedRule("seen-3", 3, FixedRule.ANY_AGE, 1, largest),
      new FixedRule("seen-6", 6, FixedRule.ANY_AGE, 1, largest),
      new FixedRule("seen-just-now", 1, turnover / 8, 1, largest),
      new FixedRule("seen-1-in-reach", 1, turnover, 1, largest),
      new FixedRule("seen-3-in-reach", 3, turnover, 1, largest),
      // This holds part of a loop that is longer than the cache.
      new FixedRule("one-in-8", 1, FixedRule.ANY_AGE, 1.0 / 8, largest),
      new NeverAdmit(),
      new Learner("learner", 0, 1),
      new Learner("learner-high-rent", 0, 3),
      new Learner("learner+0.2", 0.2, 1),
      new Learner("learner+0.5", 0.5, 1),
      new Learner("learner+1", 1, 1),
      new Learner(RESERVE_LEARNER, 2, 1),
      new Learner("learner+4", 4, 1)
    };
  }

  /**
   * Returns the place of a candidate that the policy cannot do without. Saved state finds each by
   * its name.
   */
  static int indexOf(String name, List<String> names) {
    if (!names.contains(name) || Set.copyOf(names).size() < names.size()) {
      throw new IllegalArgumentException(
          "the candidates " + names + " must include " + name + ", and no name twice");
    }
    return names.indexOf(name);
  }
}
