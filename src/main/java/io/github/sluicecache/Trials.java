package io.github.sluicecache;

import org.jspecify.annotations.Nullable;

/** Starts and ends an admitter's trials, and keeps their estimates in its statistics. */
final class Trials {
  /** One value, so that a reader never counts a trial as both running and ended. */
  private record Books(Counts endedLessActual, @Nullable Trial running) {}

  private final AdmissionPipeline gate;
  private volatile Books books = new Books(Counts.NONE, null);

  Trials(AdmissionPipeline gate) {
    this.gate = gate;
  }

  /** Ends any running trial, and may start another. One thread at a time. */
  void switchTo(boolean trying) {
    Trial next = trying ? new Trial(gate) : null;
    AdmitterStats actual = gate.stats();
    books = new Books(revise(actual).counts.minus(actual.counts), next);
    gate.trial = next;
  }

  /** Replaces what happened during trials with what would have. */
  AdmitterStats revise(AdmitterStats actual) {
    Books current = books;
    Trial running = current.running();
    AdmitterStats revised = running == null ? actual : running.revise(actual);
    return new AdmitterStats(
        revised.leader(),
        revised.counts.plus(current.endedLessActual()).atLeastZero(),
        revised.budgetBalance());
  }
}
