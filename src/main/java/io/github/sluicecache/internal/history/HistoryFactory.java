package io.github.sluicecache.internal.history;

/** Supplies the histories that a policy runs on, so that the policy need not know their kind. */
public interface HistoryFactory {
  HistoryFactory LOCK_FREE =
      new HistoryFactory() {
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

  HistoryFactory EXACT = ExactHistory::new;

  /** Returns a history that need only hold values of one bit. */
  default History compact(long length) {
    return elastic(length);
  }

  ElasticHistory elastic(long length);
}
