package io.github.sluicecache;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Runs a body on many threads at once, and rethrows what any of them throws. */
public final class Threads {
  private Threads() {}

  public static void race(int count, IntConsumer body) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(count);
    try {
      var start = new CyclicBarrier(count);
      List<Callable<Void>> tasks =
          IntStream.range(0, count)
              .<Callable<Void>>mapToObj(
                  thread ->
                      () -> {
                        start.await();
                        body.accept(thread);
                        return null;
                      })
              .toList();
      for (Future<Void> result : pool.invokeAll(tasks)) {
        result.get();
      }
    } finally {
      pool.shutdownNow();
    }
  }
}
