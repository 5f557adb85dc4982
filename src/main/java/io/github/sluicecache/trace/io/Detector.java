package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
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
final class Detector {
  static final int SAMPLE_LINES = 200;

  /** The start of a group of records, or the record of a URL. */
  private static final Pattern VARNISHLOG =
      Pattern.compile("\\*+\\s+<< \\w+\\s+>>\\s+\\d+\\s*|\\s*(-+|\\d+)\\s+(Ber|R)eqURL\\s.*");

  private final List<Line> sample;
  private final ReadOptions options;
  private final Overrides overrides;
  private final String file;
  private final Map<Separator, List<List<String>>> split = new EnumMap<>(Separator.class);

  Detector(List<Line> sample, ReadOptions options, Overrides overrides, String file) {
    this.sample = sample;
    this.options = options;
    this.overrides = overrides;
    this.file = file;
  }

  Layout detect() throws TraceException {
    TraceFormat format = options.format();
    if (format != null) {
      return layout(format);
    }
    Map<Column, String> chosen = options.columns();
    boolean keyIsChosen = chosen.containsKey(Column.KEY) || chosen.containsKey(Column.OFFSET);
    // Numbers count the fields as the user sees them, which are not a log format's columns.
    boolean numbered = keyIsChosen && chosen.values().stream().anyMatch(Fields::isDigits);
    Optional<Layout> selfEvident = selfEvident(numbered);
    if (selfEvident.isPresent()) {
      return selfEvident.get();
    }
    Layout named = layout(TraceFormat.CSV);
    boolean headed =
        named.headed() && named.names().size() > 1 && Layout.namesAKey(named.names(), chosen);
    Optional<Layout> preset = headed ? presetOf(named) : Optional.empty();
    if (preset.isPresent() || keyIsChosen) {
      return preset.orElse(named);
    }
    List<Fit> fits =
        TraceFormat.of(TraceFormat.Kind.POSITIONAL)
            .filter(each -> each != TraceFormat.KEYS)
            .map(this::bestFit)
            .toList();
    List<Layout> likely = likeliest(fits);
    List<Layout> agreeing = likely.stream().filter(this::agreesWithItsHeader).toList();
    if (headed && Column.KEY.find(named.names()) >= 0) {
      return agreeing.stream()
          .filter(each -> justLabels(named, each.format()))
          .findFirst()
          .orElse(named);
    } else if (agreeing.size() == 1) {
      return agreeing.get(0);
    } else if (headed || agreeing.size() < likely.size() || namesOtherColumns(named)) {
      return named;
    } else if (agreeing.size() > 1) {
      throw new TraceException(
          file,
          "the format could be any of "
              + Names.list(agreeing.stream().map(Layout::format).toList())
              + ": choose with --format");
    } else if (2 * sample.stream().filter(Guess::hasStructure).count() <= sample.size()) {
      return layout(TraceFormat.KEYS);
    }
    return guessed().orElseThrow(() -> noFit(fits));
  }

  private Layout layout(TraceFormat format) {
    return switch (format.kind) {
      case LOG -> Layout.ofLog(format, sample);
      case RECORDS -> Layout.ofRecords(format, sample, options.columns());
      default -> bestFit(format).layout();
    };
  }

  /** Finds the formats that no other could be taken for. */
  private Optional<Layout> selfEvident(boolean numbered) throws TraceException {
    String first = sample.get(0).text().strip();
    if (first.matches("\\[\\s*(\\{.*)?|\\{")) {
      throw new TraceException(
          file, "this is one JSON document: make it an object a line, as with jq -c '.[]'");
    } else if (isMost(line -> line.text().strip().matches("\\{\\s*\".*"))) {
      return Optional.of(layout(TraceFormat.JSON));
    } else if (sample.stream().anyMatch(W3cLine::namesFields)) {
      return Optional.of(layout(TraceFormat.W3C));
    } else if (sample.stream().anyMatch(line -> VARNISHLOG.matcher(line.text()).matches())) {
      throw new TraceException(
          file,
          "this is the output of varnishlog, which is not read: capture with varnishncsa, whose log"
              + " is");
    } else if (first.startsWith("fio version ")) {
      return Optional.of(layout(TraceFormat.FIO));
    }
    Optional<Layout> log =
        TraceFormat.of(TraceFormat.Kind.LOG)
            .filter(
                format -> format != TraceFormat.FIO && (!numbered || format == TraceFormat.IBM_COS))
            .map(this::layout)
            .filter(this::isThisLog)
            .findFirst();
    return log.isEmpty() && isMost(Records::hasPairs) && !numbered
        ? Optional.of(layout(TraceFormat.LOGFMT))
        : log;
  }

  private boolean isMost(Predicate<Line> test) {
    return 2 * sample.stream().filter(test).count() > sample.size();
  }

  /** The kernel's logs and memcached's may have several other lines for each request. */
  private boolean isThisLog(Layout log) {
    int events = log.syntax().sample(sample).size();
    return events > 0
        && (log.format() == TraceFormat.BLKPARSE
            || log.format() == TraceFormat.PERF
            || log.format() == TraceFormat.MEMCACHED
            || 2 * events >= sample.size());
  }

  private Optional<Layout> presetOf(Layout named) {
    return TraceFormat.of(TraceFormat.Kind.HEADED)
        .filter(format -> format != TraceFormat.CSV)
        .map(named::as)
        .filter(layout -> layout.format().names().stream().allMatch(layout::has))
        .filter(
            layout ->
                layout.format() != TraceFormat.CACHELIB || Column.COUNT.find(named.names()) >= 0)
        .findFirst();
  }

  private static List<Layout> likeliest(List<Fit> fits) {
    int most = fits.stream().filter(Fit::isLikely).mapToInt(Fit::typical).max().orElse(0);
    // One bad row must not hand the file to a format that happens to tolerate it.
    return fits.stream()
        .filter(fit -> fit.isLikely() && fit.typical() >= most - Math.max(1, most / 20))
        .map(Fit::layout)
        .toList();
  }

  /** A header that gives a column another job or unit than a format does wins over that format. */
  private boolean agreesWithItsHeader(Layout layout) {
    if (layout.preamble() == 0) {
      return true;
    }
    List<String> header =
        Layout.cells(((Separator) layout.syntax()).splitLoosely(sample.get(layout.preamble() - 1)));
    List<String> own = layout.names();
    return header.stream().filter(cell -> !cell.isEmpty()).count() != own.size()
        || IntStream.range(0, own.size()).allMatch(i -> agrees(header.get(i), own.get(i)));
  }

  private static boolean agrees(String cell, String own) {
    ColumnName stated = ColumnName.of(cell);
    ColumnName assumed = ColumnName.of(own);
    Optional<Column> job = Column.of(own);
    return (Column.of(cell).isEmpty()
            || job.map(column -> column.find(List.of(cell)) == 0).orElse(false))
        && (stated.byteUnit() == null
            || assumed.byteUnit() == null
            || stated.byteUnit() == assumed.byteUnit())
        && (stated.tick() == null || stated.tick() == assumed.tick())
        && stated.ops().words().isEmpty();
  }

  /** A header that names the key wins, unless it just labels a known format's own columns. */
  private static boolean justLabels(Layout named, TraceFormat format) {
    return Column.KEY.find(named.names()) == 1
        && (format == TraceFormat.TWITTER
            || (format == TraceFormat.WEBCACHESIM
                && named.names().get(1).equalsIgnoreCase("id")
                && Column.TIME.find(named.names()) == 0
                && Column.SIZE.find(named.names()) == 2));
  }

  /** A header without a key gets an error that lists its columns. */
  private static boolean namesOtherColumns(Layout named) {
    return named.names().stream().filter(cell -> Column.of(cell).isPresent()).count() > 1
        && named.names().stream().noneMatch(Times::isTime);
  }

  private Optional<Layout> guessed() {
    return Separator.TABULAR.stream()
        .map(
            separator ->
                Layout.ofNumbers(
                    separator, sample, Map.of(Column.KEY, Integer.toString(Short.MAX_VALUE))))
        .filter(layout -> !layout.headed())
        .flatMap(
            layout ->
                Guess.names(
                    layout.syntax().sample(sample.subList(layout.preamble(), sample.size())))
                    .map(layout::named)
                    .stream())
        .findFirst();
  }

  private TraceException noFit(List<Fit> fits) {
    List<TraceFormat> possible =
        fits.stream()
            .filter(fit -> fit.sound() > 0 && fit.sound() == fit.rows())
            .map(fit -> fit.layout().format())
            .toList();
    return new TraceException(
        file,
        sample.get(0).number,
        "no format fits "
            + BadRow.quote(sample.get(0).text())
            + ": number its columns, as in --key-column 2 --op-column 3 --size-column 4"
            + " --time-column 1, with --offset-column for a block trace, or "
            + (possible.isEmpty()
                ? "choose a --format, which is keys if each whole line is one key"
                : "pass --format "
                    + Names.list(possible).replace(", ", " or --format ")
                    + " if that is what it is"));
  }

  private Fit bestFit(TraceFormat format) {
    List<Separator> tried = format == TraceFormat.KEYS ? List.of(separatorOfKeys()) : separators();
    // When no row is sound, the separator that gives enough fields gives the most telling error.
    int width = Math.max(2, format.names().size());
    Comparator<Fit> better =
        Comparator.<Fit>comparingInt(fit -> options.format() == null ? fit.typical() : fit.sound())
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
                format.kind == TraceFormat.Kind.POSITIONAL && !choice.equalsIgnoreCase("none"));
    var trying =
        new ReadOptions(
            options.format(),
            options.encoding(),
            options.pageBytes(),
            options.wholeRequests(),
            options.skipBadRows(),
            columns);
    return tried.stream()
        .map(separator -> Fit.of(delimited(format, separator), sample, trying, overrides))
        .max(better)
        .orElseThrow();
  }

  private List<List<String>> rows(Separator separator) {
    return split.computeIfAbsent(
        separator, unused -> sample.stream().map(separator::splitLoosely).toList());
  }

  /** Separators that a file lacks all cut it alike, so only the first of them is worth a trial. */
  private List<Separator> separators() {
    var seen = new HashSet<List<List<String>>>();
    boolean quoted = sample.stream().anyMatch(line -> line.hasQuote);
    return Separator.TABULAR.stream().filter(each -> quoted || seen.add(rows(each))).toList();
  }

  private Layout delimited(TraceFormat format, Separator separator) {
    Map<Column, String> chosen = options.columns();
    if (format.kind == TraceFormat.Kind.POSITIONAL) {
      return Layout.ofPositions(format, separator, sample);
    }
    boolean numbered =
        Fields.isDigits(chosen.getOrDefault(Column.KEY, chosen.getOrDefault(Column.OFFSET, "")));
    return format == TraceFormat.CSV && numbered
        ? Layout.ofNumbers(separator, sample, chosen)
        : Layout.ofHeader(format, separator, sample, chosen);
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
