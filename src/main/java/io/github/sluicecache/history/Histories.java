package io.github.sluicecache.history;

/** Supplies the histories that a policy runs on, so that the policy need not know their kind. */
public interface Histories {
  Histories LOCK_FREE =
      new Histories() {
        @Override
        public History compact(long length) {
          // With few buckets, which hot keys happen to share one matters more than their ages.
          return length < 4096 ? elastic(length) : new BucketHistory(length);
        }

        @Override
        public ElasticHistory elastic(long length) {
          return new StampedHistory(length);
        }
      };

  Histories EXACT = ExactHistory::new;

  /** Returns a history that need only hold values of one bit. */
  default History compact(long length) {
    return elastic(length);
  }

  ElasticHistory elastic(long length);
}
