package io.github.sluicecache.adaptive;

import io.github.sluicecache.budget.Prices;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.history.Histories;
import io.github.sluicecache.history.RecencyTable;
import io.github.sluicecache.history.Sighting;
import io.github.sluicecache.policy.Anx;
import io.github.sluicecache.policy.Constant;
import io.github.sluicecache.policy.Decider;
import io.github.sluicecache.policy.Fomo;
import io.github.sluicecache.policy.Larc;
import io.github.sluicecache.policy.Setup;
import io.github.sluicecache.support.Handoff;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.Logs;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** Plays a sample of the keys through every candidate, and names the one that earns the most. */
final class Contest {
  private static final int SHADOW_ENTRIES = 2048;

  /** Enough to ride out a playing thread's lost time slice, if every access were sampled. */
  private static final int PENDING = 1 << 15;

  private static final int DRAIN_LIMIT = 8;
  private static final int RANK_EVERY = 32;

  /**
   * Memories are counted in cachefuls of accesses, of at least this size, so that luck averages
   * out.
   */
  private static final int LEAST_CACHEFUL = 256;

  private static final double SCORE_MEMORY = 2;
  private static final double RECORD_MEMORY = 16;
  private static final double RATE_MEMORY = 100;

  /** The first learner is also every candidate's judge. */
  private static final double[] LEARNER_AIMS = {Learner.FOLLOWING, 128, 400, 1500};

  /** The first of these leads until another does better. */
  private static final List<Function<Setup, Decider>> POLICIES =
      List.of(Larc::new, Fomo::new, Anx::new, setup -> Constant.ALWAYS, setup -> Constant.NEVER);

  private final Prices prices;
  private final double sampleRate;
  private final Handoff<Access> pending;
  private final AtomicBoolean busy = new AtomicBoolean();
  private final Learner[] learners =
      DoubleStream.of(LEARNER_AIMS).mapToObj(Learner::new).toArray(Learner[]::new);
  private final Candidate[] candidates = new Candidate[LEARNER_AIMS.length + POLICIES.size()];
  private volatile int leader = LEARNER_AIMS.length;

  /**
   * Set from when the queue fills until it is empty. Dropping one sample in a few would hide quick
   * reuse from the candidates, whereas dropping whole stretches only shortens the trace.
   */
  private volatile boolean shedding;

  // Guarded by busy.
  private final Shadow[] shadows = new Shadow[candidates.length];
  private final ReuseRates rates;
  private final LeaderLog log;
  private final Tariff tariff = new Tariff();
  private final Consumer<Access> player = this::play;
  private final int planEvery;
  private final double scoreKept;
  private final double recordKept;
  private final float ratesKept;
  private final double longestStep;
  private long played;
  private double lastStamp;
  private double now;

  /** Creates a contest whose leader decides with the histories of {@code real}. */
  Contest(Setup real) {
    prices = real.prices();
    int entries = (int) Math.min(real.capacity(), SHADOW_ENTRIES);
    int cacheful = Math.max(entries, LEAST_CACHEFUL);
    sampleRate = (double) entries / (double) real.capacity();
    pending = new Handoff<>((int) Math.max(256, PENDING * sampleRate), Access::new);
    longestStep = 8.0 * Sighting.TICKS_PER_TURNOVER / entries;
    rates = new ReuseRates(Math.max(8 * entries, RecencyTable.LEAST_KEYS));
    log = new LeaderLog(Logs.named("io.github.sluicecache.Policy"), real.ticker());
    planEvery = Math.max(entries / 4, LEAST_CACHEFUL) / learners.length;
    scoreKept = Math.exp(-RANK_EVERY / (SCORE_MEMORY * cacheful));
    recordKept = Math.exp(-RANK_EVERY / (RECORD_MEMORY * cacheful));
    ratesKept = (float) Math.exp(-planEvery * learners.length / (RATE_MEMORY * cacheful));
    for (int i = 0; i < candidates.length; i++) {
      candidates[i] = candidate(i, real);
      shadows[i] =
          new Shadow(
              candidate(
                  i,
                  new Setup(
                      real.space().scaledTo(entries),
                      Histories.LOCK_FREE,
                      1,
                      prices,
                      real.ticker())));
    }
  }

  private Candidate candidate(int index, Setup setup) {
    if (index < learners.length) {
      String name =
          index == 0
              ? "learner"
              : "learner-" + Math.round(LEARNER_AIMS[index] / Sighting.TICKS_PER_TURNOVER);
      return new Candidate(name, null, learners[index], learners[0], setup.space());
    }
    Decider policy = POLICIES.get(index - learners.length).apply(setup);
    return new Candidate(policy.leader(), policy, learners[0], learners[0], setup.space());
  }

  Candidate leader() {
    return candidates[leader];
  }

  boolean samples(long hash) {
    return Hashing.uniform(hash) < sampleRate;
  }

  /**
   * Queues the access, or drops it if the queue is full, and plays a few unless another thread is.
   */
  void offer(long hash, int accessClass, long bytes, double now, double surcharge) {
    Access message = shedding ? null : pending.claim();
    if (message != null) {
      message.set(hash, accessClass, bytes, now, surcharge);
      pending.send(message);
    } else if (!shedding) {
      shedding = true;
    }
    if (!busy.get() && busy.compareAndSet(false, true)) {
      try {
        if (pending.drain(player, DRAIN_LIMIT) < DRAIN_LIMIT && shedding) {
          shedding = false;
        }
      } finally {
        busy.setRelease(false);
      }
    }
  }

  private void play(Access access) {
    CostModel cost = prices.cost();
    tariff.set(cost, 0);
    // Time that passed while samples were dropped must not count as time in which no key returned.
    now += Math.max(-longestStep, Math.min(longestStep, access.now - lastStamp));
    lastStamp = access.now;
    rates.observe(access.hash, access.accessClass, now);
    for (Shadow shadow : shadows) {
      shadow.play(access, cost, tariff);
    }
    // Learners take turns, so that no one call pays for all their plans.
    if (played % planEvery == 0) {
      int turn = (int) (played / planEvery % learners.length);
      learners[turn].plan(rates, shadows[turn], now, prices);
      if (turn == 0) {
        rates.fade(ratesKept);
      }
    }
    if (++played % RANK_EVERY == 0) {
      rank(cost);
    }
  }

  private void rank(CostModel cost) {
    int best = candidates[leader].mayLead(cost) ? leader : 0;
    for (Shadow shadow : shadows) {
      shadow.fade(scoreKept, recordKept);
    }
    for (int i = 0; i < shadows.length; i++) {
      if (shadows[i].standing() > shadows[best].standing() && candidates[i].mayLead(cost)) {
        best = i;
      }
    }
    if (best != leader) {
      leader = best;
    }
    log.leaderIs(candidates[best].name());
  }
}
