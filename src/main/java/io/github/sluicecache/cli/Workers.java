package io.github.sluicecache.cli;

import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays runs on all cores. An admitter keeps some state for each thread, so a run repeats exactly
 * only if it stays on one. There are more threads than cores to even out the load.
 */
final class Workers implements AutoCloseable {
  private final List<ExecutorService> threads =
      Stream.generate(Executors::newSingleThreadExecutor)
          .limit(4L * Runtime.getRuntime().availableProcessors())
          .toList();

  void playAll(List<Run> runs, Trace part) {
    CompletableFuture.allOf(
            IntStream.range(0, runs.size())
                .mapToObj(
                    i ->
                        CompletableFuture.runAsync(
                            () -> runs.get(i).play(part), threads.get(i % threads.size())))
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }

  @Override
  public void close() {
    threads.forEach(ExecutorService::shutdownNow);
  }
}
