package io.github.sluicecache.learning;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.formats.RecordingFile;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * Records a sample of a running admitter's traffic in memory, with its times and deletes. Keys
 * appear only as seeded hashes. A request never waits for the recorder: what it has no room for is
 * dropped and counted. Thread-safe.
 */
public final class Recorder implements AutoCloseable {
  private final AdmitterControl admitter;
  private final TrafficSampler sampler;
  private final int maxAccesses;
  private final Trace.Builder recorded = Trace.builder();
  private @Nullable Future<?> draining;

  private Recorder(AdmitterControl admitter, double sampleRate, int maxAccesses) {
    this.admitter = Require.present("admitter", admitter);
    this.sampler = new TrafficSampler(admitter, sampleRate);
    this.maxAccesses = (int) Require.inRange("maxAccesses", maxAccesses, 1, 1 << 30);
  }

  /**
   * {@return a recorder that has started}
   *
   * @param admitter the admitter to listen to
   * @param sampleRate the share of keys to record, above 0 and at most 1
   * @param maxAccesses the most accesses to keep
   * @param executor where the recorder empties its queue
   * @throws IllegalArgumentException unless the rate is above 0 and at most 1, and the limit is
   *     from 1 to 2^30
   */
  public static Recorder attach(
      AdmitterControl admitter,
      double sampleRate,
      int maxAccesses,
      ScheduledExecutorService executor) {
    var recorder = new Recorder(admitter, sampleRate, maxAccesses);
    recorder.draining = TrafficSampler.schedule(executor, recorder::drain);
    admitter.addListener(recorder.sampler);
    return recorder;
  }

  private synchronized void drain() {
    sampler.drain(
        event -> {
          if (recorded.length() < maxAccesses) {
            event.addTo(recorded);
          } else {
            sampler.dropped.increment();
          }
        });
  }

  /** {@return the accesses so far} */
  public synchronized Trace trace() {
    drain();
    return recorded.build();
  }

  /** {@return the sampled accesses that found the queue or the recording full} */
  public long dropped() {
    return sampler.dropped.sum();
  }

  /**
   * Saves the accesses so far, atomically, as a trace that the tool reads.
   *
   * @param file where to save them
   * @throws IOException if the file cannot be written
   */
  public void save(Path file) throws IOException {
    Trace trace = trace();
    AtomicFile.writeText(file, out -> RecordingFile.write(trace, sampler.sample.rate(), out));
  }

  /** Stops recording. What has been recorded can still be read and saved. */
  @Override
  public void close() {
    admitter.removeListener(sampler);
    requireNonNull(draining).cancel(false);
  }
}
