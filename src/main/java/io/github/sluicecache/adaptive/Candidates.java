package io.github.sluicecache.adaptive;

import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.history.LastAccess;
import java.util.Optional;

/** The field of the contest. A name is shown to operators and kept in saved state. */
final class Candidates {
  /** The learner whose inserts are worth more than an update, which is one hit for one write. */
  static final String THRIFTY = "learner+2";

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
      new Rule("seen-lately", 1, turnover / 2, 1, largest),
      new Rule(ALWAYS, 0, Rule.ANY_AGE, 1, Double.POSITIVE_INFINITY),
      new Rule("seen-2", 2, Rule.ANY_AGE, 1, largest),
      new Rule("seen-3", 3, Rule.ANY_AGE, 1, largest),
      new Rule("seen-6", 6, Rule.ANY_AGE, 1, largest),
      new Rule("seen-just-now", 1, turnover / 8, 1, largest),
      new Rule("seen-1-in-reach", 1, turnover, 1, largest),
      new Rule("seen-3-in-reach", 3, turnover, 1, largest),
      // This holds part of a loop that is longer than the cache.
      new Rule("one-in-8", 1, Rule.ANY_AGE, 1.0 / 8, largest),
      new NeverAdmit(),
      new Learner("learner", 0, 1),
      new Learner("learner-high-rent", 0, 3),
      new Learner("learner+0.2", 0.2, 1),
      new Learner("learner+0.5", 0.5, 1),
      new Learner("learner+1", 1, 1),
      new Learner(THRIFTY, 2, 1),
      new Learner("learner+4", 4, 1)
    };
  }
}
