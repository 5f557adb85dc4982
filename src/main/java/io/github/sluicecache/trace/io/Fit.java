package io.github.sluicecache.trace.io;

import java.util.List;

/**
 * A layout, with how many of the first rows are sound under it, and how many are also typical of
 * it.
 */
record Fit(Layout layout, int sound, int typical, int rows) {
  static Fit of(Layout layout, List<Line> sample, ReadOptions options, Overrides overrides) {
    List<Line> data = sample.subList(layout.preamble(), sample.size());
    RowParser parser;
    try {
      parser = new RowParser(layout, layout.mapping(sample, options, overrides));
    } catch (BadRow noColumns) {
      return new Fit(layout, -1, -1, data.size());
    }
    int sound = 0;
    int typical = 0;
    for (List<String> fields : layout.syntax().sample(data)) {
      // A mangled number is a fault to report by line, and no sign of another format.
      List<String> row =
          fields.stream().map(field -> Fields.isMangledNumber(field) ? "512" : field).toList();
      if (isSound(parser, row, options)) {
        sound++;
        typical += isTypical(layout.format(), row) ? 1 : 0;
      }
    }
    return new Fit(layout, sound, typical, data.size());
  }

  boolean isLikely() {
    return typical > 0 && 2 * typical >= rows;
  }

  private static boolean isSound(RowParser parser, List<String> row, ReadOptions options) {
    try {
      parser.parse(Row.of(row), new Request(options));
      return true;
    } catch (BadRow e) {
      return e.overLimit;
    }
  }

  /** Formats with optional or free fields would otherwise claim the rows of most others. */
  private static boolean isTypical(TraceFormat format, List<String> row) {
    return switch (format) {
      case WEBCACHESIM -> row.stream().skip(3).allMatch(String::isEmpty);
      case ARC -> row.get(2).equals("0");
      case MSR ->
          Fields.isNumber(row.get(2)) && (row.get(3).length() > 1 || !Fields.isNumber(row.get(1)));
      case SPC -> Fields.isNumber(row.get(0)) && row.get(3).length() == 1;
      case DISKSIM -> Fields.isNumber(row.get(1));
      default -> true;
    };
  }
}
