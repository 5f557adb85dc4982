package io.github.sluicecache.learning;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.formats.RecordingFile;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Streams a sample of a running admitter's traffic to a file, for as long as you like, in a few
 * megabytes of memory. Keys appear only as seeded hashes. A request never waits for the file: what
 * finds no room is dropped and counted. The file can be read while it grows, and after a crash.
 * Thread-safe.
 */
public final class FileRecorder implements Closeable {
  private final AdmitterControl admitter;
  private final TrafficSampler sampler;
  private final Path file;
  private final OutputStream out;
  private final StringBuilder rows = new StringBuilder();
  private long room;
  private int pending;
  private boolean stopped;
  private @Nullable IOException failure;
  private @Nullable Future<?> draining;

  private FileRecorder(AdmitterControl admitter, double sampleRate, Path file, long maxBytes)
      throws IOException {
    this.admitter = admitter;
    this.sampler = new TrafficSampler(admitter, sampleRate);
    this.file = Require.present("file", file);
    this.room = Require.atLeast("maxBytes", maxBytes, 100);
    if (Files.isRegularFile(file) && Files.size(file) > 0) {
      throw new IOException(file + ": cannot record: the file exists, and will not be overwritten");
    }
    try {
      out = Files.newOutputStream(file);
    } catch (IOException e) {
      throw new IOException(file + ": cannot record: " + AtomicFile.reason(e), e);
    }
    rows.append(RecordingFile.heading(sampleRate));
  }

  /**
   * {@return a recorder that has started}
   *
   * @param admitter the admitter to listen to
   * @param sampleRate the share of keys to record, above 0 and at most 1
   * @param file a file that is new or empty
   * @param maxBytes the size at which to stop, with a warning; an access takes about 40 bytes
   * @param executor where the file is written
   * @throws IOException if the file holds something already, or cannot be created
   * @throws IllegalArgumentException unless the rate is above 0 and at most 1, and the limit is at
   *     least 100 bytes
   */
  public static FileRecorder attach(
      AdmitterControl admitter,
      double sampleRate,
      Path file,
      long maxBytes,
      ScheduledExecutorService executor)
      throws IOException {
    var recorder = new FileRecorder(admitter, sampleRate, file, maxBytes);
    try {
      recorder.draining = TrafficSampler.schedule(executor, recorder::drain);
    } catch (RuntimeException e) {
      recorder.out.close();
      throw e;
    }
    admitter.addListener(recorder.sampler);
    return recorder;
  }

  private synchronized void drain() {
    sampler.drain(this::append);
    if (rows.isEmpty()) {
      return;
    }
    try {
      out.write(rows.toString().getBytes(US_ASCII));
      room -= rows.length();
    } catch (IOException e) {
      failure = new IOException(file + ": cannot record: " + AtomicFile.reason(e), e);
      sampler.dropped.add(pending);
      stop(AtomicFile.reason(e));
    }
    rows.setLength(0);
    pending = 0;
  }

  private void append(TrafficSampler.Event event) {
    int before = rows.length();
    RecordingFile.appendRow(rows, event.key, event.operation, event.bytes, event.seconds);
    if (stopped || rows.length() > room) {
      rows.setLength(before);
      sampler.dropped.increment();
      stop("it has reached its greatest size");
    } else {
      pending++;
    }
  }

  private void stop(String reason) {
    if (!stopped) {
      stopped = true;
      LoggerFactory.getLogger(FileRecorder.class)
          .warn("Stopped recording to " + file + ": " + reason);
    }
  }

  /** {@return the sampled accesses that found the queue full, or the recording stopped} */
  public long dropped() {
    return sampler.dropped.sum();
  }

  /**
   * Stops recording, and writes what is still queued.
   *
   * @throws IOException if any write has failed; the rows before it can still be read
   */
  @Override
  public synchronized void close() throws IOException {
    admitter.removeListener(sampler);
    requireNonNull(draining).cancel(false);
    drain();
    stopped = true;
    out.close();
    if (failure != null) {
      throw failure;
    }
  }
}
