package io.github.sluicecache.trace.io;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One reading of a text file. */
final class TextTrace implements Syntax.Rows {
  private final Lines lines;
  private final String file;
  private final ReadOptions options;
  private final Layout layout;
  private final Mapping mapping;
  private final OptionalDouble recordedRate;
  private final @Nullable Line header;
  private final RowParser parser;
  private final Request request;
  private final AccessSink sink;
  private final Digest digest;
  private final TimeRepair repair;

  /**
   * Where accesses go first. A recorder has a clock that does not jump, and its pauses are real.
   */
  private final AccessSink output;

  /** The requests of a file that runs newest first, which must all be read before any is played. */
  private final Deque<Request> reversed = new ArrayDeque<>();

  private boolean more = true;
  private boolean hadRow;
  private long skipped;
  private String firstFault = "";

  TextTrace(Lines lines, String file, ReadOptions options, Overrides overrides, AccessSink sink)
      throws IOException {
    List<Line> sample = lines.peek(Detector.SAMPLE_LINES);
    if (sample.isEmpty()) {
      throw new TraceException(file, "the file is empty");
    }
    this.lines = lines;
    this.file = file;
    this.options = options;
    this.sink = sink;
    recordedRate = RecordingFile.sampleRate(sample.get(0).text(), file);
    layout = new Detector(sample, options, overrides, file).detect();
    header = layout.preamble() == 0 ? null : sample.get(layout.preamble() - 1);
    try {
      mapping = layout.mapping(sample, options, overrides);
      parser = new RowParser(layout, mapping);
    } catch (BadRow fault) {
      throw new TraceException(
          file, (header == null ? sample.get(0) : header).number, fault.reason);
    }
    request = new Request(options);
    digest = new Digest(sink);
    repair = new TimeRepair(digest);
    output = (recordedRate.isPresent() || mapping.place(Column.TIME) < 0) ? digest : repair;
  }

  TraceFormat format() {
    return layout.format();
  }

  List<String> traits() {
    return Stream.of(
            layout.syntax().toString(),
            header == null ? "" : "heading ends at line " + header.number,
            layout.format() == TraceFormat.CSV && !layout.headed() && options.columns().isEmpty()
                ? "no header, so columns are told by their values"
                : "")
        .filter(trait -> !trait.isEmpty())
        .toList();
  }

  String columns() {
    return mapping.describe(options);
  }

  /** Reads the file, and returns whether the sink wants more. */
  boolean read(Consumer<String> notes) throws IOException {
    sink.beginFile(
        new AccessSink.Source(
            file,
            recordedRate.orElse(1),
            mapping.timing().doubtful(),
            mapping.timing().assumedUnit()));
    for (int i = 0; i < layout.preamble(); i++) {
      lines.next();
    }
    var row = new Row();
    for (Line line; more && (line = lines.next()) != null; ) {
      readLine(line, row);
    }
    while (more && !reversed.isEmpty()) {
      more = reversed.removeLast().emit(output);
    }
    more = more && repair.finish();
    if (skipped > 0) {
      notes.accept(
          "skipped "
              + skipped
              + (skipped == 1 ? " bad row" : " bad rows")
              + ", the first at "
              + firstFault);
    }
    if (digest.isEmpty()) {
      throw new TraceException(
          file,
          "the trace is empty: it has no accesses in format " + layout.format() + digest.leftOut());
    }
    digest.report(notes);
    warnings().forEach(warning -> notes.accept("warning: " + warning));
    return more;
  }

  private Stream<String> warnings() {
    Stream<String> own =
        Stream.of(
            parser.partsOfUnknownPlace() == 0
                ? ""
                : String.format(
                    Locale.ROOT,
                    "%,d rows have status 206, so they are parts of files at unknown offsets. Each"
                        + " counts as a request for one item, so different parts of a file look"
                        + " like hits. Log the range, and pass its start as --offset-column",
                    parser.partsOfUnknownPlace()),
            mapping.timing().newestFirst()
                ? "the file runs newest first, so it was held in memory and played from its end"
                : "",
            mapping.timing().doubtful()
                ? "the unit of its times is unclear: give --time-unit"
                : "");
    return Stream.of(mapping.warnings().stream(), own, repair.warnings())
        .flatMap(each -> each)
        .filter(warning -> !warning.isEmpty());
  }

  private void readLine(Line line, Row row) throws IOException {
    long number = line.number;
    if (header != null && layout.format() != TraceFormat.KEYS && line.hasSameText(header)) {
      // Joining files leaves their headers in the middle.
      return;
    } else if (!line.ended && recordedRate.isPresent() && mapping.place(Column.TIME) >= 0) {
      digest.leaveOut("row that the recorder had not finished");
      return;
    }
    try {
      hadRow = false;
      layout.syntax().split(line.hasQuote && layout.headed() ? wholeRecord(line) : line, row, this);
      if (!hadRow) {
        digest.leaveOut("other lines");
      }
    } catch (BadRow fault) {
      if (!options.skipBadRows()) {
        throw new TraceException(file, number, fault.reason);
      } else if (skipped++ == 0) {
        firstFault = "line " + number + ": " + fault.reason;
      }
    }
  }

  @Override
  public void accept(Row row) throws BadRow {
    hadRow = true;
    if (!more || (layout.format() == TraceFormat.KEYS && row.packed(0) == '*')) {
      return;
    }
    String leftOut = parser.parse(row, request);
    if (leftOut != null) {
      digest.leaveOut("with " + leftOut);
    } else if (mapping.timing().newestFirst()) {
      reversed.add(request.copy());
    } else {
      more = request.emit(output);
    }
  }

  /** Only a user's own export has free text, which may break a quoted field over lines. */
  private Line wholeRecord(Line first) throws IOException {
    var separator = (Separator) layout.syntax();
    long number = first.number;
    var record = new StringBuilder(first.text());
    if (!separator.endsInQuotes(record.toString())) {
      return first;
    }
    for (Line line; record.length() < Lines.MAX_BYTES && (line = lines.next()) != null; ) {
      record.append('\n').append(line.text());
      if (!separator.endsInQuotes('"' + line.text())) {
        return Line.of(record.toString(), number);
      }
    }
    // Skipping this as one bad row would hide every line that it swallowed.
    throw new TraceException(file, number, "a quoted field is never closed");
  }
}
