package io.github.sluicecache.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ParallelTest {
  private static void runUntilStopped(ProgressMonitor monitor) {
    while (true) {
      monitor.report(0.5);
    }
  }

  @Test
  void partsRunSideBySideAndOnlyTheCallerReports() {
    var both = new Phaser(2);
    Set<Thread> reporters = ConcurrentHashMap.newKeySet();
    Parallel.run(
        2,
        (index, monitor) -> {
          both.arriveAndAwaitAdvance();
          monitor.report(1);
        },
        new ProgressMonitor(done -> reporters.add(Thread.currentThread())));
    assertThat(reporters).containsExactly(Thread.currentThread());
  }

  @Test
  void aFailureOnAnotherThreadStopsTheCaller() {
    Thread caller = Thread.currentThread();
    assertThatThrownBy(
            () ->
                Parallel.run(
                    2,
                    (index, monitor) -> {
                      if (Thread.currentThread().equals(caller)) {
                        runUntilStopped(monitor);
                      }
                      throw new IllegalStateException("broken");
                    },
                    ProgressMonitor.SILENT))
        .hasMessage("broken");
  }

  @Test
  void anInterruptOfTheWaitingCallerStopsTheOthers() throws InterruptedException {
    Thread caller = Thread.currentThread();
    var both = new Phaser(2);
    var stopped = new CountDownLatch(1);
    assertThatThrownBy(
            () ->
                Parallel.run(
                    2,
                    (index, monitor) -> {
                      both.arriveAndAwaitAdvance();
                      if (!Thread.currentThread().equals(caller)) {
                        caller.interrupt();
                        try {
                          runUntilStopped(monitor);
                        } finally {
                          stopped.countDown();
                        }
                      }
                    },
                    ProgressMonitor.SILENT))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    stopped.await();
  }
}
