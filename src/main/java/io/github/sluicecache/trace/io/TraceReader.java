package io.github.sluicecache.trace.io;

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
public final class TraceReader {
  private final ReadOptions options;
  private final Overrides overrides;
  private final Consumer<String> notes;

  /** Creates a reader that tells {@code notes} what it detects and what it skips. */
  public TraceReader(ReadOptions options, Consumer<String> notes) {
    this(options, Overrides.NONE, notes);
  }

  TraceReader(ReadOptions options, Overrides overrides, Consumer<String> notes) {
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
  public boolean read(Path file, AccessSink sink) throws IOException {
    if (Files.isDirectory(file)) {
      throw new TraceException(file.toString(), "this is a directory, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString(), sink);
    } catch (NoSuchFileException e) {
      throw new TraceException(file.toString(), "no such file");
    } catch (AccessDeniedException e) {
      throw new TraceException(file.toString(), "permission denied");
    }
  }

  /** Reads a stream, called {@code file} in messages, and returns whether the sink wants more. */
  public boolean read(InputStream in, String file, AccessSink sink) throws IOException {
    try (var content = new Content(new Unseekable(in), file)) {
      boolean binary = options.format() == null && options.encoding() == null && content.isBinary();
      Consumer<String> fileNotes = note -> notes.accept(file + ": " + note);
      if (options.format() == TraceFormat.ORACLE_GENERAL
          || (binary && OracleGeneral.resembles(content.head()))) {
        Tick tick = Objects.requireNonNullElse(overrides.time(), Tick.S);
        fileNotes.accept(
            announce(
                TraceFormat.ORACLE_GENERAL,
                content.traits(),
                "key: the id; no op, so all are reads; size in bytes; time in " + tick.plural));
        sink.beginFile(AccessSink.Source.plain(file));
        var digest = new Digest(sink);
        var repair = new TimeRepair(digest);
        boolean timed = !"none".equalsIgnoreCase(options.columns().get(Column.TIME));
        boolean more =
            OracleGeneral.read(content.bytes(), file, timed ? tick : null, repair)
                && repair.finish();
        digest.report(fileNotes);
        repair.warnings().forEach(warning -> fileNotes.accept("warning: " + warning));
        return more;
      } else if (binary && content.isMostlyBinary()) {
        throw new TraceException(
            file,
            "this is in a binary format that is not known: export it as CSV or JSON lines. The only"
                + " binary format read is oracle-general");
      }
      var text =
          new TextTrace(
              new Lines(content.text(options.encoding()), file), file, options, overrides, sink);
      fileNotes.accept(
          announce(
              text.format(),
              Stream.concat(content.traits().stream(), text.traits().stream()).toList(),
              text.columns()));
      return text.read(fileNotes);
    } catch (TraceException e) {
      throw e;
    } catch (IOException e) {
      throw new TraceException(file, Content.describe(e));
    } catch (NoClassDefFoundError e) {
      throw new TraceException(
          file, "reading it needs a library that is not on the class path, for " + e.getMessage());
    }
  }

  private String announce(TraceFormat format, List<String> traits, String columns) {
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
