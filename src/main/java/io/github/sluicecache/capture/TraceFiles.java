package io.github.sluicecache.capture;

import io.github.sluicecache.internal.formats.ReaderSettings;
import io.github.sluicecache.internal.formats.Workload;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Reads a trace in any format that the tool reads. Plain text needs nothing more. Compression, JSON
 * and UTF-16 each need one of the tool's optional libraries.
 */
public final class TraceFiles {
  private TraceFiles() {}

  /**
   * {@return a file's accesses} Its format is detected.
   *
   * @param file the file
   * @throws IOException if it cannot be read, naming the line and the cause
   */
  public static Trace read(Path file) throws IOException {
    return read(file, Map.of(), note -> {});
  }

  /**
   * {@return a file's accesses} Those of a sampled recording are the sample's.
   *
   * @param file the file
   * @param options the tool's options for reading, such as {@code key-column} or {@code time-unit}
   * @param notes is told how the file was understood, and of anything that looks wrong
   * @throws IOException if it cannot be read, naming the line and the cause
   * @throws IllegalArgumentException if an option is unknown or bad, naming it
   */
  public static Trace read(Path file, Map<String, String> options, Consumer<String> notes)
      throws IOException {
    return new ReaderSettings(Require.present("options", options))
        .reader(Require.present("notes", notes))
        .load(Require.present("file", file));
  }

  /**
   * {@return a synthetic workload, which is the same for the same description}
   *
   * @param description what follows {@code synthetic:} on the tool's command line, such as {@code
   *     zipf,keys=5000}
   * @throws IllegalArgumentException if a shape or a setting is unknown or bad, naming it
   */
  public static Trace synthetic(String description) {
    return Workload.parse(Require.present("description", description)).toTrace();
  }
}
