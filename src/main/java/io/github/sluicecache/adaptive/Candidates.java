package io.github.sluicecache.adaptive;

import io.github.sluicecache.history.LastAccess;

/** The field of the contest. A name is shown to operators and kept in saved state. */
final class Candidates {
  /** The learner whose inserts are worth more than an update, which is one hit for one write. */
  static final String THRIFTY = "learner+2";

  static final String ALWAYS = "always";

  private Candidates() {}

  /** Returns the rules and then the learners. The first leads until another does better. */
  static Candidate[] create() {
    int turnover = LastAccess.TICKS_PER_TURNOVER;
    return new Candidate[] {
      new Rule("seen-lately", 1, turnover / 2, 1),
      new Rule(ALWAYS, 0, Rule.ANY_AGE, 1),
      new Rule("seen-2", 2, Rule.ANY_AGE, 1),
      new Rule("seen-3", 3, Rule.ANY_AGE, 1),
      new Rule("seen-6", 6, Rule.ANY_AGE, 1),
      new Rule("seen-just-now", 1, turnover / 8, 1),
      new Rule("seen-1-in-reach", 1, turnover, 1),
      new Rule("seen-3-in-reach", 3, turnover, 1),
      // This holds part of a loop that is longer than the cache.
      new Rule("one-in-8", 1, Rule.ANY_AGE, 1.0 / 8),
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
