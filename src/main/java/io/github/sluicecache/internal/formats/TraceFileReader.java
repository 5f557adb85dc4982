package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.columns.UnitOverrides;
import io.github.sluicecache.internal.formats.input.TraceInput;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import io.github.sluicecache.trace.Trace;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Streams the accesses of a trace file, in constant memory unless it runs newest first. */
public final class TraceFileReader {
  private final ReaderOptions options;
  private final UnitOverrides overrides;
  private final Consumer<String> notes;

  /** Creates a reader that tells {@code notes} what it detects and what it skips. */
  public TraceFileReader(ReaderOptions options, Consumer<String> notes) {
    this(options, UnitOverrides.NONE, notes);
  }

  TraceFileReader(ReaderOptions options, UnitOverrides overrides, Consumer<String> notes) {
    this.options = options;
    this.overrides = overrides;
    this.notes = notes;
  }

  /** Reads a whole file into memory. */
  public Trace load(Path file) throws IOException {
    Trace.Builder trace = Trace.builder();
    read(
        file,
        (key, operation, bytes, seconds) -> {
          trace.add(key, operation, bytes, seconds);
          return true;
        });
    return trace.build();
  }

  /** Reads a file, and returns whether the sink wants more. */
  public boolean read(Path file, AccessConsumer sink) throws IOException {
    if (Files.isDirectory(file)) {
      throw new TraceReadException(file.toString(), "this is a directory, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString(), sink);
    } catch (NoSuchFileException e) {
      throw new TraceReadException(file.toString(), "no such file");
    } catch (AccessDeniedException e) {
      throw new TraceReadException(file.toString(), "permission denied");
    }
  }

  /** Reads a stream, called {@code file} in messages, and returns whether the sink wants more. */
  public boolean read(InputStream in, String file, AccessConsumer sink) throws IOException {
    try (var content = new TraceInput(new Unseekable(in), file, options.encoding())) {
      boolean binary = options.format() == null && options.encoding() == null && content.isBinary();
      Consumer<String> fileNotes = note -> notes.accept(file + ": " + note);
      if (options.format() == FileFormat.ORACLE_GENERAL
          || (binary && OracleGeneralReader.resembles(content.head()))) {
        TimestampUnit unit = Objects.requireNonNullElse(overrides.time(), TimestampUnit.S);
        fileNotes.accept(
            announce(
                FileFormat.ORACLE_GENERAL,
                content.traits(),
                "key: the id; no op, so all are reads; size in bytes; time in " + unit.plural));
        sink.beginFile(AccessConsumer.Source.plain(file));
        var summary = new ReadSummary(sink);
        var repair = new TimeRepair(summary);
        boolean timed = !"none".equalsIgnoreCase(options.columns().get(ColumnRole.TIME));
        boolean more =
            OracleGeneralReader.read(content.bytes(), file, timed ? unit : null, repair)
                && repair.finish();
        summary.report(fileNotes);
        repair.warnings().forEach(warning -> fileNotes.accept("warning: " + warning));
        return more;
      } else if (binary && content.isMostlyBinary()) {
        throw new TraceReadException(
            file,
            "this is in a binary format that is not known: export it as CSV or JSON lines, or name"
                + " the --encoding of its text. The only binary format read is oracle-general");
      }
      var text = new TextTraceReader(content.text(), file, options, overrides, sink);
      fileNotes.accept(
          announce(
              text.format(),
              Stream.concat(content.traits().stream(), text.traits().stream()).toList(),
              text.columns()));
      return text.read(fileNotes);
    } catch (TraceReadException e) {
      throw e;
    } catch (IOException e) {
      throw new TraceReadException(file, TraceInput.describe(e));
    }
  }

  private String announce(FileFormat format, List<String> traits, String columns) {
    return (options.format() == null ? "detected format " : "format ")
        + format
        + (traits.isEmpty() ? "" : " (" + String.join(", ", traits) + ")")
        + "; "
        + columns;
  }

  /** A file stream asks for its position to answer {@code available}, which fails on a pipe. */
  private static final class Unseekable extends FilterInputStream {
    Unseekable(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 0;
    }
  }
}
