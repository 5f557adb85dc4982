package io.github.sluicecache.tool.command;

import io.github.sluicecache.tool.simulation.SimulationRun;
import io.github.sluicecache.trace.Trace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays runs on all cores. An admitter keeps some state for each thread, so a run repeats exactly
 * only if it stays on one. There are more threads than cores to even out the load.
 */
final class ParallelRuns implements AutoCloseable {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  private final List<ExecutorService> threads =
      Stream.generate(Executors::newSingleThreadExecutor).limit(4L * CORES).toList();
  private CompletableFuture<?> playing = CompletableFuture.completedFuture(null);

  /** Runs whole tasks, and reports the share that has ended. */
  static void runAll(List<Runnable> tasks, int atOnce, DoubleConsumer progress) {
    ExecutorService pool = Executors.newFixedThreadPool(Math.min(CORES, atOnce));
    try {
      List<CompletableFuture<Void>> results =
          tasks.stream().map(task -> CompletableFuture.runAsync(task, pool)).toList();
      for (int i = 0; i < results.size(); i++) {
        results.get(i).join();
        progress.accept((i + 1.0) / results.size());
      }
    } finally {
      pool.shutdownNow();
    }
  }

  /** Starts a part once the one before has ended, so that the next can be read meanwhile. */
  void play(List<SimulationRun> runs, Trace part) {
    await();
    playing =
        CompletableFuture.allOf(
            IntStream.range(0, runs.size())
                .mapToObj(
                    i ->
                        CompletableFuture.runAsync(
                            () -> runs.get(i).play(part), threads.get(i % threads.size())))
                .toArray(CompletableFuture<?>[]::new));
  }

  void await() {
    playing.join();
  }

  @Override
  public void close() {
    threads.forEach(ExecutorService::shutdownNow);
  }
}
