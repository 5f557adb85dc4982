package io.github.sluicecache.internal.host;

import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/**
 * Synthetic traffic: half of it on a twentieth of the keys, and the rest spread over all of them.
 */
public final class Traffic {
  private Traffic() {}

  /** Plays on four threads, with one write in a hundred, and returns the number of reads. */
  public static long race(Host host, int keys, int accessesEach) throws Exception {
    var reads = new LongAdder();
    ExecutorService pool = Executors.newFixedThreadPool(4);
    try {
      List<Callable<Void>> tasks =
          IntStream.range(0, 4)
              .<Callable<Void>>mapToObj(
                  seed ->
                      () -> {
                        var random = new SplittableRandom(seed);
                        for (int i = 0; i < accessesEach; i++) {
                          int key = random.nextInt(random.nextBoolean() ? keys / 20 : keys);
                          if (random.nextInt(100) == 0) {
                            host.write(key);
                          } else {
                            host.read(key);
                            reads.increment();
                          }
                          host.awaitWrites(100);
                        }
                        return null;
                      })
              .toList();
      for (Future<Void> result : pool.invokeAll(tasks)) {
        result.get();
      }
    } finally {
      pool.shutdownNow();
    }
    host.awaitWrites(0);
    return reads.sum();
  }
}
