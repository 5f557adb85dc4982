package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import io.github.sluicecache.trace.Trace;
import io.github.sluicecache.trace.io.Lines.Line;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Streams the accesses of a trace file, in constant memory. */
public final class TraceReader {
  private final ReadOptions options;
  private final Consumer<String> notes;

  /** Creates a reader that tells {@code notes} what it detects and what it skips. */
  public TraceReader(ReadOptions options, Consumer<String> notes) {
    this.options = options;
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
      if (options.format() == TraceFormat.ORACLE_GENERAL
          || (binary && OracleGeneral.resembles(content.head()))) {
        announce(file, TraceFormat.ORACLE_GENERAL, content.traits());
        sink.beginFile(file, 1);
        return OracleGeneral.read(content.bytes(), file, sink);
      }
      return readText(content, file, sink);
    } catch (TraceException e) {
      throw e;
    } catch (IOException e) {
      throw new TraceException(file, Content.describe(e));
    }
  }

  private boolean readText(Content content, String file, AccessSink sink) throws IOException {
    var lines = new Lines(content.text(options.encoding()), file);
    List<Line> sample = lines.peek(Detector.SAMPLE_LINES);
    if (sample.isEmpty()) {
      throw new TraceException(file, "the file is empty");
    }
    OptionalDouble recorded = RecordingFile.sampleRate(sample.get(0).text(), file);
    sink.beginFile(file, recorded.orElse(1));
    Layout layout = new Detector(sample, options, file).detect();
    var traits = new ArrayList<>(content.traits());
    if (layout.separator() != Separator.NONE) {
      traits.add(Names.of(layout.separator()) + "-separated");
    }
    if (layout.preamble() > 0) {
      traits.add("heading ends at line " + sample.get(layout.preamble() - 1).number());
    }
    announce(file, layout.format(), traits);

    RowParser parser;
    try {
      parser = layout.newParser(options);
    } catch (BadRow fault) {
      throw new TraceException(file, sample.get(layout.preamble() - 1).number(), fault.reason);
    }
    for (int i = 0; i < layout.preamble(); i++) {
      lines.next();
    }
    return readRows(lines, layout, parser, file, recorded.isPresent(), sink);
  }

  private boolean readRows(
      Lines lines, Layout layout, RowParser parser, String file, boolean recording, AccessSink sink)
      throws IOException {
    var request = new Request(options);
    long accesses = 0;
    long skipped = 0;
    String firstFault = "";
    boolean more = true;
    for (Line line; more && (line = lines.next()) != null; ) {
      if (recording && !line.ended() && layout.header().size() > 3) {
        notes.accept(
            file + ": left out line " + line.number() + ", which the recorder had not finished");
        break;
      }
      try {
        List<String> row = layout.separator().split(wholeRecord(line, lines, layout, file));
        if (isData(row, layout)) {
          parser.parse(row, request);
          accesses += request.count();
          more = request.emit(sink);
        }
      } catch (BadRow fault) {
        if (!options.skipBadRows()) {
          throw new TraceException(file, line.number(), fault.reason);
        } else if (skipped++ == 0) {
          firstFault = "line " + line.number() + ": " + fault.reason;
        }
      }
    }
    if (skipped > 0) {
      notes.accept(
          file
              + ": skipped "
              + skipped
              + (skipped == 1 ? " bad row" : " bad rows")
              + ", the first at "
              + firstFault);
    }
    if (accesses == 0) {
      throw new TraceException(
          file, "the trace is empty: it has no accesses in format " + layout.format());
    }
    return more;
  }

  /** Joining files leaves their headers in the middle. */
  private static boolean isData(List<String> row, Layout layout) {
    return layout.format() == TraceFormat.KEYS
        ? !row.get(0).equals("*")
        : !row.equals(layout.header());
  }

  /** Only a user's own export has free text, which may break a quoted field over lines. */
  private static String wholeRecord(Line first, Lines lines, Layout layout, String file)
      throws IOException {
    if (!layout.format().hasNamedColumns() || !layout.separator().endsInQuotes(first.text())) {
      return first.text();
    }
    var record = new StringBuilder(first.text());
    for (Line line; record.length() < Lines.MAX_BYTES && (line = lines.next()) != null; ) {
      record.append('\n').append(line.text());
      if (!layout.separator().endsInQuotes('"' + line.text())) {
        return record.toString();
      }
    }
    // Skipping this as one bad row would hide every line that it swallowed.
    throw new TraceException(file, first.number(), "a quoted field is never closed");
  }

  private void announce(String file, TraceFormat format, List<String> traits) {
    notes.accept(
        file
            + ": "
            + (options.format() == null ? "detected format " : "format ")
            + format
            + (traits.isEmpty() ? "" : " (" + String.join(", ", traits) + ")"));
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
