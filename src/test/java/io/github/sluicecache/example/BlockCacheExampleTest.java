package io.github.sluicecache.example;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Traces;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class BlockCacheExampleTest {
  @Test
  void sluiceWritesFarLessForNoFewerHits() throws IOException {
    Trace trace = Traces.synthetic("mixed,requests=40000,keys=4000,writes=0.1");
    var plain = BlockCacheExample.run(trace, 400, Policy.always());
    var admitted = BlockCacheExample.run(trace, 400, Policy.adaptive());
    Tally simulated =
        Simulation.ofEntries(
                Admitter.builder().policy(Policy.always()),
                Eviction.LRU,
                400,
                CostModel.of(CostMode.WRITE_THROUGH, 0))
            .play(trace);
    assertThat(plain.bytesWritten()).isEqualTo(simulated.bytesWritten());
    assertThat(admitted.bytesWritten()).isLessThan(plain.bytesWritten() / 4);
    assertThat(admitted.hits()).isGreaterThanOrEqualTo(plain.hits());
  }
}
