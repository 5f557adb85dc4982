package io.github.sluicecache.benchmark;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.internal.text.Units;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;

/**
 * Times a save under traffic, a restore and a resize. Its argument is the entries, by default 100
 * million.
 */
public final class RestartBenchmark {
  private RestartBenchmark() {}

  public static void main(String[] args) throws Exception {
    long entries = args.length > 0 ? Units.parseCount(args[0]) : 100_000_000;
    Path file = Files.createTempFile("admitter", ".state");
    try {
      for (Policy policy : List.of(Policy.adaptive(), Policy.fomo())) {
        save(Admitter.builder().capacity(entries).policy(policy).buildLong(), file);
        System.gc();
        long began = System.nanoTime();
        LongAdmitter restored =
            Admitter.builder().capacity(entries).policy(policy).restoreFrom(file).buildLong();
        System.out.printf(
            "  %s in %.1f s%n",
            restored.restoreOutcome(), (double) (System.nanoTime() - began) / 1e9);
        began = System.nanoTime();
        restored.setCapacity(entries / 2);
        System.out.printf("  halved in %.1f s%n", (double) (System.nanoTime() - began) / 1e9);
      }
    } finally {
      Files.delete(file);
    }
  }

  private static void save(LongAdmitter admitter, Path file) throws IOException {
    LongStream.range(0, 2 * admitter.capacity())
        .parallel()
        .forEach(key -> admitter.shouldInsert(key, false));
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    var saved = new AtomicBoolean();
    CompletableFuture<String> traffic =
        CompletableFuture.supplyAsync(() -> callUntil(saved, admitter));
    long allocated = threads.getCurrentThreadAllocatedBytes();
    long began = System.nanoTime();
    admitter.save(file);
    saved.set(true);
    System.out.printf(
        "%s: saved %s in %.1f s, allocating %s, beside %s%n",
        admitter.stats().leader(),
        Units.formatBytes((double) Files.size(file)),
        (double) (System.nanoTime() - began) / 1e9,
        Units.formatBytes((double) (threads.getCurrentThreadAllocatedBytes() - allocated)),
        traffic.join());
  }

  private static String callUntil(AtomicBoolean done, LongAdmitter admitter) {
    long slowest = 0;
    long calls = 0;
    for (; !done.get(); calls++) {
      long began = System.nanoTime();
      admitter.shouldInsert(-calls, false);
      slowest = Math.max(slowest, System.nanoTime() - began);
    }
    return String.format("%,d calls, the slowest of %.1f ms", calls, (double) slowest / 1e6);
  }
}
