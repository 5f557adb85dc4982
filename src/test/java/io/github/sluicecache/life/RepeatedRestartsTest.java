package io.github.sluicecache.life;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.cost.Objective;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each of these events rebuilds the admitter, and the next comes before it has served for long. */
class RepeatedRestartsTest {
  enum Event {
    RESTART,
    KILL,
    RESIZE
  }

  private static final int ENTRIES = 4000;
  private static final long BYTES = ENTRIES * FaultyCache.ITEM_BYTES;

  /** Over a third of the requests miss, so these are about five turnovers. */
  private static final int RECOVERY_CACHEFULS = 13;

  @ParameterizedTest
  @EnumSource
  void utilityIsSoonThatOfAnUnbrokenAdmitter(Event event, @TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("state");
    var unbroken = new Service();
    unbroken.serve(30 + RECOVERY_CACHEFULS);
    var service = new Service();
    service.serve(20);
    for (int i = 0; i < 10; i++) {
      service.serve(1);
      switch (event) {
        case RESTART -> service.admitter.save(file);
        case KILL -> service.admitter.checkpoint(file);
        case RESIZE -> service.admitter.setCapacity(i % 2 == 0 ? BYTES * 21 / 20 : BYTES);
      }
      if (event != Event.RESIZE) {
        service.admitter = builder().restoreFrom(file).buildLong();
      }
    }
    service.serve(RECOVERY_CACHEFULS);

    assertThat(service.serve(30)).isCloseTo(unbroken.serve(30), within(2.0));
  }

  private static AdmitterBuilder builder() {
    return Admitter.builder()
        .capacityBytes(BYTES)
        .objective(Objective.HITS)
        .maxHitLoss(0.005)
        .seed(1);
  }

  /** A third of its requests are a scan, and the rest go to a working set that slowly moves. */
  private static final class Service {
    private final FaultyCache cache = new FaultyCache(FaultyCache.Kind.SIZED, ENTRIES, 0);
    private final SplittableRandom random = new SplittableRandom(5);
    private long requests;
    LongAdmitter admitter = builder().buildLong();

    /** Serves some cachefuls of requests, and returns their utility in points. */
    double serve(int cachefuls) {
      long hitsBefore = cache.hits;
      long written = 0;
      for (int i = 0; i < cachefuls * ENTRIES; i++, requests++) {
        long key = random.nextInt(3) == 0 ? -requests : requests / 20 + random.nextInt(ENTRIES / 3);
        written += cache.access(admitter, key, false);
      }
      double penalties = 0.5 * (double) written / FaultyCache.ITEM_BYTES;
      return 100 * ((double) (cache.hits - hitsBefore) - penalties) / (cachefuls * ENTRIES);
    }
  }
}
