package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import io.github.sluicecache.trace.io.Lines.Line;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Works out a text file's format and separator by trying each on its first lines. */
final class Detector {
  static final int SAMPLE_LINES = 200;

  private static final List<Separator> SEPARATORS =
      List.of(Separator.COMMA, Separator.SEMICOLON, Separator.TAB, Separator.PIPE, Separator.SPACE);

  private final List<Line> sample;
  private final ReadOptions options;
  private final String file;

  /** A layout, with how many sample rows are sound under it. */
  private record Fit(Layout layout, int sound, int rows) {
    boolean isLikely() {
      return sound > 0 && 2 * sound >= rows;
    }
  }

  Detector(List<Line> sample, ReadOptions options, String file) {
    this.sample = sample;
    this.options = options;
    this.file = file;
  }

  Layout detect() throws TraceException {
    TraceFormat format = options.format();
    if (format != null) {
      return bestFit(format).layout();
    } else if (!options.columns().isEmpty()) {
      return bestFit(TraceFormat.CSV).layout();
    }
    List<Fit> fixed = likeliestFixedFormats();
    Layout named = bestFit(TraceFormat.CSV).layout();
    if (named.header().size() > 1 && Column.KEY.find(named.header(), Map.of()) >= 0) {
      return amongHeaded(named, fixed);
    } else if (fixed.size() == 1) {
      return fixed.get(0).layout();
    } else if (fixed.size() > 1) {
      throw new TraceException(
          file,
          "the format could be any of "
              + Names.list(fixed.stream().map(fit -> fit.layout().format()).toList())
              + ": choose with --format");
    } else if (hasOneColumn()) {
      return bestFit(TraceFormat.KEYS).layout();
    }
    throw new TraceException(
        file,
        sample.get(0).number(),
        "no format fits "
            + BadRow.quote(sample.get(0).text())
            + ": choose one with --format, or name a CSV file's key with --key-column");
  }

  /** A header that names the key wins, unless it just labels a known format's own columns. */
  private Layout amongHeaded(Layout named, List<Fit> fixed) {
    List<String> header = named.header();
    for (Fit fit : fixed) {
      TraceFormat format = fit.layout().format();
      boolean keyIsSecond = Column.KEY.find(header, Map.of()) == 1;
      if (keyIsSecond
          && (format == TraceFormat.TWITTER
              || (format == TraceFormat.WEBCACHESIM
                  && header.get(1).equalsIgnoreCase("id")
                  && Column.TIME.find(header, Map.of()) == 0
                  && Column.SIZE.find(header, Map.of()) == 2))) {
        return fit.layout();
      }
    }
    boolean cacheLib =
        Stream.of(Column.OP, Column.SIZE, Column.COUNT)
            .allMatch(column -> column.find(header, Map.of()) >= 0);
    return cacheLib
        ? new Layout(TraceFormat.CACHELIB, named.separator(), named.preamble(), header)
        : named;
  }

  private List<Fit> likeliestFixedFormats() {
    List<Fit> fits =
        Stream.of(TraceFormat.values())
            .filter(format -> format.fields > 1 && !format.hasNamedColumns())
            .map(this::bestFit)
            .filter(Fit::isLikely)
            .toList();
    int most = fits.stream().mapToInt(Fit::sound).max().orElse(0);
    // One bad row must not hand the file to a format that happens to tolerate it.
    return fits.stream().filter(fit -> fit.sound() >= most - Math.max(1, most / 20)).toList();
  }

  private Fit bestFit(TraceFormat format) {
    List<Separator> separators =
        format == TraceFormat.KEYS ? List.of(separatorOfKeys()) : SEPARATORS;
    Comparator<Fit> better =
        Comparator.comparingInt(Fit::sound)
            .thenComparingLong(fit -> widthFor(format, fit.layout().separator()));
    return separators.stream()
        .map(separator -> fit(Layout.of(format, separator, sample, options)))
        .max(better)
        .orElseThrow();
  }

  /** A spreadsheet may pad even a single column with empty ones. */
  private Separator separatorOfKeys() {
    return Stream.of(Separator.COMMA, Separator.SEMICOLON)
        .filter(
            separator ->
                sample.stream()
                    .allMatch(
                        line -> {
                          List<String> row = Layout.splitLoosely(separator, line.text());
                          return row.size() > 1 && row.stream().skip(1).allMatch(String::isEmpty);
                        }))
        .findFirst()
        .orElse(Separator.NONE);
  }

  /** When no row is sound, the separator that gives enough fields gives the most telling error. */
  private long widthFor(TraceFormat format, Separator separator) {
    return sample.stream()
        .filter(
            line ->
                Layout.splitLoosely(separator, line.text()).size() >= Math.max(2, format.fields))
        .count();
  }

  private Fit fit(Layout layout) {
    List<Line> data = sample.subList(layout.preamble(), sample.size());
    try {
      RowParser parser = layout.newParser(options);
      return new Fit(
          layout,
          (int) data.stream().filter(line -> isSound(layout, parser, line)).count(),
          data.size());
    } catch (BadRow noHeader) {
      return new Fit(layout, -1, data.size());
    }
  }

  private boolean isSound(Layout layout, RowParser parser, Line line) {
    try {
      // A rounded or negative number is a fault to report by line, and no sign of another format.
      List<String> row =
          layout.separator().split(line.text()).stream()
              .map(
                  field ->
                      Fields.isRounded(field) || (field.startsWith("-") && Fields.isNumber(field))
                          ? "512"
                          : field)
              .toList();
      parser.parse(row, new Request(options));
      return options.format() != null || isTypical(layout.format(), row);
    } catch (BadRow e) {
      return false;
    }
  }

  /** Formats with optional fields would otherwise claim the rows of most others. */
  private static boolean isTypical(TraceFormat format, List<String> row) {
    return switch (format) {
      case WEBCACHESIM -> row.stream().skip(3).allMatch(String::isEmpty);
      case ARC -> row.get(2).equals("0");
      case MSR -> row.get(3).length() > 1 || !Fields.isNumber(row.get(1));
      case SPC -> row.get(3).length() == 1;
      default -> true;
    };
  }

  private boolean hasOneColumn() {
    long tabular =
        sample.stream()
            .filter(
                line ->
                    SEPARATORS.stream()
                        .anyMatch(
                            separator -> {
                              List<String> row = Layout.splitLoosely(separator, line.text());
                              // Spaces and bars are at home in a key, unless they part numbers.
                              return (separator == Separator.SPACE || separator == Separator.PIPE)
                                  ? row.stream().filter(Fields::isNumber).count() > 1
                                  : row.stream().filter(field -> !field.isEmpty()).count() > 1;
                            }))
            .count();
    return 2 * tabular <= sample.size();
  }
}
