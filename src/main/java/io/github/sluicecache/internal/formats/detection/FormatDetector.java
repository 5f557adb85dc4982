package io.github.sluicecache.internal.formats.detection;

import io.github.sluicecache.internal.formats.columns.ColumnName;
import io.github.sluicecache.internal.formats.columns.ColumnResolver;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.columns.UnitOverrides;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Records;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.rows.TextLayout;
import io.github.sluicecache.internal.formats.syntax.NamedFieldSyntax;
import io.github.sluicecache.internal.formats.syntax.Separator;
import io.github.sluicecache.internal.formats.syntax.W3cLineReader;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.text.Names;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out a text file's format and separator by trying each on its first lines. */
public final class FormatDetector {
  public static final int SAMPLE_LINES = 200;

  /** The start of a group of records, or the record of a URL. */
  private static final Pattern VARNISHLOG =
      Pattern.compile("\\*+\\s+<< \\w+\\s+>>\\s+\\d+\\s*|\\s*(-+|\\d+)\\s+(Ber|R)eqURL\\s.*");

  private final List<Line> sample;
  private final ReaderOptions options;
  private final UnitOverrides overrides;
  private final String file;
  private final Map<Separator, List<List<String>>> split = new EnumMap<>(Separator.class);

  public FormatDetector(
      List<Line> sample, ReaderOptions options, UnitOverrides overrides, String file) {
    this.sample = sample;
    this.options = options;
    this.overrides = overrides;
    this.file = file;
  }

  public TextLayout detect() throws TraceReadException {
    for (Line line : sample) {
      if (line.text().chars().filter(c -> ",;|\t".indexOf(c) >= 0).count() >= Records.MOST_COLUMNS
          && !line.text().startsWith("{")
          && line.text().indexOf('"') < 0) {
        throw new TraceReadException(file, line.number(), Records.TOO_WIDE);
      }
    }
    FileFormat format = options.format();
    if (format != null) {
      return layout(format);
    }
    Map<ColumnRole, String> chosen = options.columns();
    boolean keyIsChosen =
        chosen.containsKey(ColumnRole.KEY) || chosen.containsKey(ColumnRole.OFFSET);
    // Numbers count the fields as the user sees them, which are not a log format's columns.
    boolean numbered = keyIsChosen && chosen.values().stream().anyMatch(FieldValues::isDigits);
    Optional<TextLayout> selfEvident = selfEvident(numbered);
    if (selfEvident.isPresent()) {
      return selfEvident.get();
    }
    TextLayout named = layout(FileFormat.CSV);
    boolean headed =
        named.headed()
            && named.names().size() > 1
            && ColumnResolver.namesAKey(named.names(), chosen);
    Optional<TextLayout> preset = headed ? presetOf(named) : Optional.empty();
    if (preset.isPresent() || keyIsChosen) {
      return preset.orElse(named);
    }
    List<LayoutScore> fits =
        FileFormat.of(FileFormat.Kind.POSITIONAL)
            .filter(each -> each != FileFormat.KEYS)
            .map(this::bestFit)
            .toList();
    List<TextLayout> likely = likeliest(fits);
    List<TextLayout> agreeing = likely.stream().filter(this::agreesWithItsHeader).toList();
    if (headed && ColumnRole.KEY.find(named.names()) >= 0) {
      return agreeing.stream()
          .filter(each -> justLabels(named, each.format()))
          .findFirst()
          .orElse(named);
    } else if (agreeing.size() == 1) {
      return agreeing.get(0);
    } else if (headed || agreeing.size() < likely.size() || namesOtherColumns(named)) {
      return named;
    } else if (agreeing.size() > 1) {
      throw new TraceReadException(
          file,
          "the format could be any of "
              + Names.list(agreeing.stream().map(TextLayout::format).toList())
              + ": choose with --format");
    } else if (2 * sample.stream().filter(ColumnGuesser::hasStructure).count() <= sample.size()) {
      return layout(FileFormat.KEYS);
    }
    return guessed().orElseThrow(() -> noFit(fits));
  }

  private TextLayout layout(FileFormat format) {
    return switch (format.kind) {
      case LOG -> TextLayout.ofLog(format, sample);
      case RECORDS -> TextLayout.ofRecords(format, sample, options.columns());
      default -> bestFit(format).layout();
    };
  }

  /** Finds the formats that no other could be taken for. */
  private Optional<TextLayout> selfEvident(boolean numbered) throws TraceReadException {
    String first = sample.get(0).text().strip();
    if (first.matches("\\[\\s*(\\{.*)?|\\{")) {
      throw new TraceReadException(
          file, "this is one JSON document: make it an object a line, as with jq -c '.[]'");
    } else if (isMost(line -> line.text().strip().matches("\\{\\s*\".*"))) {
      return Optional.of(layout(FileFormat.JSON));
    } else if (sample.stream().anyMatch(W3cLineReader::namesFields)) {
      return Optional.of(layout(FileFormat.W3C));
    } else if (sample.stream().anyMatch(line -> VARNISHLOG.matcher(line.text()).matches())) {
      throw new TraceReadException(
          file,
          "this is the output of varnishlog, which is not read: capture with varnishncsa, whose log"
              + " is");
    } else if (first.startsWith("fio version ")) {
      return Optional.of(layout(FileFormat.FIO));
    }
    Optional<TextLayout> log =
        FileFormat.of(FileFormat.Kind.LOG)
            .filter(
                format -> format != FileFormat.FIO && (!numbered || format == FileFormat.IBM_COS))
            .map(this::layout)
            .filter(this::isThisLog)
            .findFirst();
    return log.isEmpty() && isMost(NamedFieldSyntax::hasPairs) && !numbered
        ? Optional.of(layout(FileFormat.LOGFMT))
        : log;
  }

  private boolean isMost(Predicate<Line> test) {
    return 2 * sample.stream().filter(test).count() > sample.size();
  }

  /** The kernel's logs and memcached's may have several other lines for each request. */
  private boolean isThisLog(TextLayout log) {
    int events = log.syntax().sample(sample).size();
    return events > 0
        && (log.format() == FileFormat.BLKPARSE
            || log.format() == FileFormat.PERF
            || log.format() == FileFormat.MEMCACHED
            || 2 * events >= sample.size());
  }

  private Optional<TextLayout> presetOf(TextLayout named) {
    return FileFormat.of(FileFormat.Kind.HEADED)
        .filter(format -> format != FileFormat.CSV)
        .map(named::as)
        .filter(layout -> layout.format().names().stream().allMatch(layout::has))
        .filter(
            layout ->
                layout.format() != FileFormat.CACHELIB || ColumnRole.COUNT.find(named.names()) >= 0)
        .findFirst();
  }

  private static List<TextLayout> likeliest(List<LayoutScore> fits) {
    int most =
        fits.stream().filter(LayoutScore::isLikely).mapToInt(LayoutScore::typical).max().orElse(0);
    // One bad row must not hand the file to a format that happens to tolerate it.
    return fits.stream()
        .filter(fit -> fit.isLikely() && fit.typical() >= most - Math.max(1, most / 20))
        .map(LayoutScore::layout)
        .toList();
  }

  /** A header that gives a column another job or unit than a format does wins over that format. */
  private boolean agreesWithItsHeader(TextLayout layout) {
    if (layout.preamble() == 0) {
      return true;
    }
    List<String> header =
        TextLayout.cells(
            ((Separator) layout.syntax()).splitLoosely(sample.get(layout.preamble() - 1)));
    List<String> own = layout.names();
    return header.stream().filter(cell -> !cell.isEmpty()).count() != own.size()
        || IntStream.range(0, own.size()).allMatch(i -> agrees(header.get(i), own.get(i)));
  }

  private static boolean agrees(String cell, String own) {
    ColumnName stated = ColumnName.of(cell);
    ColumnName assumed = ColumnName.of(own);
    Optional<ColumnRole> job = ColumnRole.of(own);
    return (ColumnRole.of(cell).isEmpty()
            || job.map(column -> column.find(List.of(cell)) == 0).orElse(false))
        && (stated.byteUnit() == null
            || assumed.byteUnit() == null
            || stated.byteUnit() == assumed.byteUnit())
        && (stated.timeUnit() == null || stated.timeUnit() == assumed.timeUnit())
        && stated.ops().words().isEmpty();
  }

  /** A header that names the key wins, unless it just labels a known format's own columns. */
  private static boolean justLabels(TextLayout named, FileFormat format) {
    return ColumnRole.KEY.find(named.names()) == 1
        && (format == FileFormat.TWITTER
            || (format == FileFormat.WEBCACHESIM
                && named.names().get(1).equalsIgnoreCase("id")
                && ColumnRole.TIME.find(named.names()) == 0
                && ColumnRole.SIZE.find(named.names()) == 2));
  }

  /** A header without a key gets an error that lists its columns. */
  private static boolean namesOtherColumns(TextLayout named) {
    return named.names().stream().filter(cell -> ColumnRole.of(cell).isPresent()).count() > 1
        && named.names().stream().noneMatch(TimeParser::isTime);
  }

  private Optional<TextLayout> guessed() {
    return Separator.TABULAR.stream()
        .map(
            separator ->
                TextLayout.ofNumbers(
                    separator, sample, Map.of(ColumnRole.KEY, Integer.toString(Short.MAX_VALUE))))
        .filter(layout -> !layout.headed())
        .flatMap(
            layout ->
                ColumnGuesser.names(
                    layout.syntax().sample(sample.subList(layout.preamble(), sample.size())))
                    .map(layout::named)
                    .stream())
        .findFirst();
  }

  private TraceReadException noFit(List<LayoutScore> fits) {
    List<FileFormat> possible =
        fits.stream()
            .filter(fit -> fit.sound() > 0 && fit.sound() == fit.rows())
            .map(fit -> fit.layout().format())
            .toList();
    return new TraceReadException(
        file,
        sample.get(0).number(),
        "no format fits "
            + BadRowException.quote(sample.get(0).text())
            + ": number its columns, as in --key-column 2 --op-column 3 --size-column 4"
            + " --time-column 1, with --offset-column for a block trace, or "
            + (possible.isEmpty()
                ? "choose a --format, which is keys if each whole line is one key"
                : "pass --format "
                    + Names.list(possible).replace(", ", " or --format ")
                    + " if that is what it is")
            + ". Or convert it to CSV with a header such as time,key,op,size, and offset for a"
            + " place within the key");
  }

  private LayoutScore bestFit(FileFormat format) {
    List<Separator> tried = format == FileFormat.KEYS ? List.of(separatorOfKeys()) : separators();
    // When no row is sound, the separator that gives enough fields gives the most telling error.
    int width = Math.max(2, format.names().size());
    Comparator<LayoutScore> better =
        Comparator.<LayoutScore>comparingInt(
                fit -> options.format() == null ? fit.typical() : fit.sound())
            .thenComparingLong(
                fit ->
                    rows((Separator) fit.layout().syntax()).stream()
                        .filter(row -> row.size() >= width)
                        .count());
    // A mistake in naming a column must not hide a format that is known by position.
    var columns = new HashMap<>(options.columns());
    columns
        .values()
        .removeIf(
            choice ->
                format.kind == FileFormat.Kind.POSITIONAL && !choice.equalsIgnoreCase("none"));
    var trying =
        new ReaderOptions(
            options.format(),
            options.encoding(),
            options.pageBytes(),
            options.wholeRequests(),
            options.skipBadRows(),
            columns);
    return tried.stream()
        .map(separator -> LayoutScore.of(delimited(format, separator), sample, trying, overrides))
        .max(better)
        .orElseThrow();
  }

  private List<List<String>> rows(Separator separator) {
    return split.computeIfAbsent(
        separator, unused -> sample.stream().map(separator::splitLoosely).toList());
  }

  /** Separators that a file lacks all cut it alike, so only the first of them is worth trying. */
  private List<Separator> separators() {
    var seen = new HashSet<List<List<String>>>();
    boolean quoted = sample.stream().anyMatch(line -> line.text().indexOf('"') >= 0);
    return Separator.TABULAR.stream().filter(each -> quoted || seen.add(rows(each))).toList();
  }

  private TextLayout delimited(FileFormat format, Separator separator) {
    Map<ColumnRole, String> chosen = options.columns();
    if (format.kind == FileFormat.Kind.POSITIONAL) {
      return TextLayout.ofPositions(format, separator, sample);
    }
    boolean numbered =
        FieldValues.isDigits(
            chosen.getOrDefault(ColumnRole.KEY, chosen.getOrDefault(ColumnRole.OFFSET, "")));
    return format == FileFormat.CSV && numbered
        ? TextLayout.ofNumbers(separator, sample, chosen)
        : TextLayout.ofHeader(format, separator, sample, chosen);
  }

  /** A spreadsheet may pad even a single column with empty ones. */
  private Separator separatorOfKeys() {
    return Stream.of(Separator.COMMA, Separator.SEMICOLON)
        .filter(
            separator ->
                rows(separator).stream()
                    .allMatch(
                        row -> row.size() > 1 && row.stream().skip(1).allMatch(String::isEmpty)))
        .findFirst()
        .orElse(Separator.NONE);
  }
}
