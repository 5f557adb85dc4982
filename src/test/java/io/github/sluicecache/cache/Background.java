package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** A call on a thread of its own. */
record Background<T>(Thread thread, CompletableFuture<T> result) {
  static <T> Background<T> start(Supplier<T> call) {
    var result = new CompletableFuture<T>();
    var thread =
        new Thread(
            () -> {
              try {
                result.complete(call.get());
              } catch (Throwable e) {
                result.completeExceptionally(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return new Background<>(thread, result);
  }

  /** Starts the call, and returns once it has come to wait for something. */
  static <T> Background<T> blocked(Supplier<T> call) {
    Background<T> background = start(call);
    while (background.thread.getState() != Thread.State.WAITING) {
      assertThat(background.result).isNotDone();
      LockSupport.parkNanos(100_000);
    }
    return background;
  }

  static Background<Object> blockedIn(Runnable call) {
    return blocked(
        () -> {
          call.run();
          return null;
        });
  }

  T join() {
    return result.join();
  }
}
