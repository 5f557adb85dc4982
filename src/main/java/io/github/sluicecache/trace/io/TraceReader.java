package io.github.sluicecache.trace.io;

import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Streams the accesses of a trace file, in constant memory unless it runs newest first. */
public final class TraceReader {
  private final TraceFileReader reader;

  /** Creates a reader that tells {@code notes} what it detects and what it skips. */
  public TraceReader(ReadOptions options, Consumer<String> notes) {
    reader = new TraceFileReader(options.toReaderOptions(), notes);
  }

  /** Reads a whole file into memory. */
  public Trace load(Path file) throws IOException {
    try {
      return reader.load(file);
    } catch (TraceReadException e) {
      throw new TraceException(e);
    }
  }

  /** Reads a file, and returns whether the sink wants more. */
  public boolean read(Path file, AccessSink sink) throws IOException {
    try {
      return reader.read(file, new SinkAdapter(sink));
    } catch (TraceReadException e) {
      throw new TraceException(e);
    }
  }

  /** Reads a stream, called {@code file} in messages, and returns whether the sink wants more. */
  public boolean read(InputStream in, String file, AccessSink sink) throws IOException {
    try {
      return reader.read(in, file, new SinkAdapter(sink));
    } catch (TraceReadException e) {
      throw new TraceException(e);
    }
  }

  private record SinkAdapter(AccessSink sink) implements AccessConsumer {
    @Override
    public boolean accept(long key, Operation operation, long bytes, double seconds) {
      return sink.accept(key, operation, bytes, seconds);
    }

    @Override
    public void beginFile(AccessConsumer.Source source) {
      sink.beginFile(
          new AccessSink.Source(
              source.name(), source.sampleRate(), source.timesUnclear(), source.assumedTimeUnit()));
    }
  }
}
