package io.github.sluicecache.benchmark;

import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Testbed;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.learning.Trainer;
import io.github.sluicecache.oracle.Oracle;
import io.github.sluicecache.oracle.Schedule;
import io.github.sluicecache.suite.CacheKind;
import io.github.sluicecache.suite.Case;
import io.github.sluicecache.trace.Trace;

/** What comes of installing a model that was trained on the first third of a trace, over LRU. */
record ModelTrial(double timeLeading, double gain, double addedWrites) {
  private static final int PARTS = 300;

  static ModelTrial of(Case subject) {
    Trace trace = subject.trace();
    Trace start = trace.slice(0, trace.length() / 3);
    CostModel cost = CostModel.of(CostMode.WRITE_BACK, 0.1);
    Schedule schedule =
        Oracle.ofEntries(subject.capacity()).automatic().optimum(start, cost).schedule();

    LongAdmitter admitter = subject.builder().seed(1).buildLong();
    var cache = new Testbed(subject.capacity());
    cache.play(admitter, start);
    admitter.setModel(Trainer.train(start, schedule, subject.capacity(), cost));
    int step = (trace.length() - start.length()) / PARTS + 1;
    int led = 0;
    for (int from = start.length(); from < trace.length(); from += step) {
      cache.play(admitter, trace, from, Math.min(trace.length(), from + step));
      led += admitter.stats().leader().equals("model") ? 1 : 0;
    }

    Tally without = subject.play(CacheKind.LRU, subject.builder().seed(1).buildLong());
    return new ModelTrial(
        (double) led / PARTS,
        100 * (cache.tally().hitRatio() - without.hitRatio()),
        (double) (cache.tally().deviceWrites() - without.deviceWrites())
            / (double) subject.admittingEverything(CacheKind.LRU).deviceWrites());
  }
}
