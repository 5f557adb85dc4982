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
import io.github.sluicecache.internal.formats.input.Records;
import io.github.sluicecache.internal.formats.input.Row;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.formats.rows.ParsedRow;
import io.github.sluicecache.internal.formats.rows.RowParser;
import io.github.sluicecache.internal.formats.rows.TextLayout;
import io.github.sluicecache.internal.formats.syntax.LineSyntax;
import io.github.sluicecache.internal.formats.syntax.Separator;
import java.io.IOException;
import java.io.InputStream;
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
  private final Records records;
  private final String file;
  private final ReaderOptions options;
  private final TextLayout layout;
  private final ColumnMapping mapping;
  private final OptionalDouble recordedRate;
  private final @Nullable Line header;

  /** How rows are cut, unless the syntax takes whole lines. */
  private final @Nullable Separator separator;

  private final @Nullable Row headerRow;
  private final Row scratch = new Row();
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
  private long untimedRows;
  private long firstUntimedLine;
  private long lineWithFields;
  private String firstFault = "";

  TextTraceReader(
      InputStream text,
      String file,
      ReaderOptions options,
      UnitOverrides overrides,
      AccessConsumer sink)
      throws IOException {
    List<Line> sample = Records.peek(text, file, FormatDetector.SAMPLE_LINES);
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
          file, (header == null ? sample.get(0) : header).number(), fault.reason);
    }
    if (!mapping.questions().isEmpty()) {
      throw new TraceReadException(file, String.join("; ", mapping.questions()));
    }
    Separator cut = layout.syntax() instanceof Separator delimited ? delimited : Separator.NONE;
    separator = layout.syntax() instanceof Separator ? cut : null;
    records =
        new Records(text, file, cut.mark, sample.stream().anyMatch(cut::isPadded), Long.MAX_VALUE);
    records.skipLines(header == null ? 0 : (int) header.number());
    headerRow =
        header == null || layout.format() == FileFormat.KEYS
            ? null
            : Row.of(cut.splitLoosely(header));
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
            header == null ? "" : "heading ends at line " + header.number(),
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
    for (Row record; more && (record = records.next()) != null; ) {
      readRecord(record);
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
                        + " counts as an item of its own that never hits. If the range was"
                        + " logged, convert the file to CSV with a column named range",
                    parser.partsOfUnknownPlace()),
            untimedRows == 0
                ? ""
                : String.format(
                    Locale.ROOT,
                    "%,d rows, the first at line %d, have no time and were given a neighbour's",
                    untimedRows,
                    firstUntimedLine),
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

  private void readRecord(Row record) throws IOException {
    long number = records.line();
    if (headerRow != null
        && record.startsLike(headerRow)
        && record.texts().equals(headerRow.texts())) {
      // Joining files leaves their headers in the middle.
      return;
    } else if (recordedRate.isPresent()
        && records.isUnfinished()
        && mapping.place(ColumnRole.TIME) >= 0) {
      summary.leaveOut("row that the recorder had not finished");
      return;
    }
    // Detection saw only the first lines, and checking every line would slow the reading.
    if (number % 256 == 0
        && lineWithFields == 0
        && layout.format() == FileFormat.KEYS
        && options.format() == null
        && ColumnGuesser.hasStructure(new Line(record.text(0), number))) {
      lineWithFields = number;
    }
    try {
      hadRow = false;
      if (separator == null) {
        layout.syntax().split(new Line(record.text(0), number), scratch, this);
      } else if (!layout.headed() && separator != Separator.NONE && record.contains('\n')) {
        // Skipping this as one bad row would hide every line that it swallowed.
        throw new TraceReadException(file, number, "a quoted field is not closed");
      } else {
        accept(separator.mend(record));
      }
      if (hadRow) {
        records.countRow();
      } else {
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
    if (leftOut == null && parser.lackedTime() && untimedRows++ == 0) {
      firstUntimedLine = records.line();
    }
    if (leftOut != null) {
      summary.leaveOut("with " + leftOut);
    } else if (mapping.timing().newestFirst()) {
      reversed.add(request.copy());
    } else {
      more = request.emit(output);
    }
  }
}
