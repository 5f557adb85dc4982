package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.columns.ColumnMapping;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.columns.UnitOverrides;
import io.github.sluicecache.internal.formats.detection.ColumnGuesser;
import io.github.sluicecache.internal.formats.detection.FormatDetector;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.LineReader;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.formats.rows.ParsedRow;
import io.github.sluicecache.internal.formats.rows.RowParser;
import io.github.sluicecache.internal.formats.rows.TextLayout;
import io.github.sluicecache.internal.formats.syntax.LineSyntax;
import io.github.sluicecache.internal.formats.syntax.Row;
import io.github.sluicecache.internal.formats.syntax.Separator;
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
final class TextTraceReader implements LineSyntax.Rows {
  private final LineReader lines;
  private final String file;
  private final ReaderOptions options;
  private final TextLayout layout;
  private final ColumnMapping mapping;
  private final OptionalDouble recordedRate;
  private final @Nullable Line header;
  private final RowParser parser;
  private final ParsedRow request;
  private final AccessConsumer sink;
  private final ReadSummary summary;
  private final TimeRepair repair;

  /**
   * Where accesses go first. A recorder has a clock that does not jump, and its pauses are real.
   */
  private final AccessConsumer output;

  /** The requests of a file that runs newest first, which must all be read before any is played. */
  private final Deque<ParsedRow> reversed = new ArrayDeque<>();

  private boolean more = true;
  private boolean hadRow;
  private long skipped;
  private long lineWithFields;
  private String firstFault = "";

  TextTraceReader(
      LineReader lines,
      String file,
      ReaderOptions options,
      UnitOverrides overrides,
      AccessConsumer sink)
      throws IOException {
    List<Line> sample = lines.peek(FormatDetector.SAMPLE_LINES);
    if (sample.isEmpty()) {
      throw new TraceReadException(file, "the file is empty");
    }
    this.lines = lines;
    this.file = file;
    this.options = options;
    this.sink = sink;
    recordedRate = RecordingFile.sampleRate(sample.get(0).text(), file);
    layout = new FormatDetector(sample, options, overrides, file).detect();
    header = layout.preamble() == 0 ? null : sample.get(layout.preamble() - 1);
    try {
      mapping = layout.mapping(sample, options, overrides);
      parser = new RowParser(layout, mapping);
    } catch (BadRowException fault) {
      throw new TraceReadException(
          file, (header == null ? sample.get(0) : header).number, fault.reason);
    }
    request = new ParsedRow(options);
    summary = new ReadSummary(sink);
    repair = new TimeRepair(summary);
    output = (recordedRate.isPresent() || mapping.place(ColumnRole.TIME) < 0) ? summary : repair;
  }

  FileFormat format() {
    return layout.format();
  }

  List<String> traits() {
    return Stream.of(
            layout.syntax().toString(),
            header == null ? "" : "heading ends at line " + header.number,
            layout.format() == FileFormat.CSV && !layout.headed() && options.columns().isEmpty()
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
        new AccessConsumer.Source(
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
    if (summary.isEmpty()) {
      throw new TraceReadException(
          file,
          "the trace is empty: it has no accesses in format "
              + layout.format()
              + summary.leftOut());
    }
    summary.report(notes);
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
                        + " like hits, and the bytes may be far out. If a column has the start of"
                        + " the range, pass it as --offset-column",
                    parser.partsOfUnknownPlace()),
            lineWithFields == 0
                ? ""
                : "each line is taken as one key, but some, such as line "
                    + lineWithFields
                    + ", seem to have several fields",
            layout.syntax().warning(),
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
    if (header != null && layout.format() != FileFormat.KEYS && line.hasSameText(header)) {
      // Joining files leaves their headers in the middle.
      return;
    } else if (!line.ended && recordedRate.isPresent() && mapping.place(ColumnRole.TIME) >= 0) {
      summary.leaveOut("row that the recorder had not finished");
      return;
    }
    // Detection saw only the first lines, and checking every line would slow the reading.
    if (number % 256 == 0
        && lineWithFields == 0
        && layout.format() == FileFormat.KEYS
        && options.format() == null
        && ColumnGuesser.hasStructure(line)) {
      lineWithFields = number;
    }
    try {
      hadRow = false;
      layout.syntax().split(line.hasQuote && layout.headed() ? wholeRecord(line) : line, row, this);
      if (!hadRow) {
        summary.leaveOut("other lines");
      }
    } catch (BadRowException fault) {
      if (!options.skipBadRows()) {
        throw new TraceReadException(file, number, fault.reason);
      } else if (skipped++ == 0) {
        firstFault = "line " + number + ": " + fault.reason;
      }
    }
  }

  @Override
  public void accept(Row row) throws BadRowException {
    hadRow = true;
    if (!more || (layout.format() == FileFormat.KEYS && row.packed(0) == '*')) {
      return;
    }
    String leftOut = parser.parse(row, request);
    if (leftOut != null) {
      summary.leaveOut("with " + leftOut);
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
    for (Line line; record.length() < LineReader.MAX_BYTES && (line = lines.next()) != null; ) {
      record.append('\n').append(line.text());
      if (!separator.endsInQuotes('"' + line.text())) {
        return Line.of(record.toString(), number);
      }
    }
    // Skipping this as one bad row would hide every line that it swallowed.
    throw new TraceReadException(file, number, "a quoted field is never closed");
  }
}
