package io.github.sluicecache.simulator;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The default policy under a write budget, beside the best fixed filter thinned at random under the
 * same bucket. The peer's filter and its thinning are chosen with hindsight.
 */
public final class Rationed {
  private static final CostModel COST = CostModel.of(CostMode.WRITE_BACK, 0.1);
  private static final int LONGEST = 1_000_000;
  private static final long SEED = 7;

  private final Trace trace;
  private final int entries;
  private final long allowance;
  private final long burst;

  /** Allows a share of the writes that admitting everything makes, a tenth of them at once. */
  public Rationed(String name, double share) {
    Trace whole = Shared.trace(name);
    Trace.Builder untimed = Trace.builder();
    var keys = new LongOpenHashSet();
    for (int i = 0; i < Math.min(LONGEST, whole.length()); i++) {
      untimed.add(whole.key(i), whole.operation(i), 1);
      keys.add(whole.key(i));
    }
    trace = untimed.build();
    entries = keys.size() / 20;
    allowance = (long) (share * (double) play(builder().policy(Policy.always())).deviceWrites());
    burst = allowance / 10;
  }

  public long allowance() {
    return allowance;
  }

  public Tally adaptive() {
    return adaptive(SEED);
  }

  public Tally adaptive(long seed) {
    return play(
        builder()
            .seed(seed)
            .writeBudget(allowance - burst, Duration.ofMillis(trace.length()), burst));
  }

  public long thinnedHits() {
    long best = 0;
    for (Policy filter : List.of(Policy.always(), Policy.rejectFirst(), Policy.larc())) {
      for (double chance = 1; chance > 0.01; chance /= 2) {
        best = Math.max(best, thinned(filter, chance).hits());
      }
    }
    return best;
  }

  private Tally thinned(Policy policy, double chance) {
    LongAdmitter filter = builder().capacity(entries).policy(policy).buildLong();
    var random = new SplittableRandom(1);
    double[] tokens = {(double) burst};
    AccessDecider admission =
        (key, hit, write, bytes) -> {
          tokens[0] =
              Math.min((double) burst, tokens[0] + (double) (allowance - burst) / trace.length());
          boolean liked = hit ? filter.shouldKeep(key, write) : filter.shouldInsert(key, write);
          if (hit && !write) {
            return true;
          }
          boolean allowed = liked && random.nextDouble() < chance && tokens[0] > 0.999;
          tokens[0] -= allowed ? 1 : 0;
          return allowed;
        };
    return new Simulation(ticker -> admission, Eviction.LRU, entries, false, COST).play(trace);
  }

  private Tally play(AdmitterBuilder admitter) {
    return Simulation.ofEntries(admitter, Eviction.LRU, entries, COST).play(trace);
  }

  private static AdmitterBuilder builder() {
    return Admitter.builder().itemBytes(1).seed(SEED);
  }
}
