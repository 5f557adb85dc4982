package io.github.sluicecache.internal.formats.detection;

import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.columns.UnitOverrides;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Row;
import io.github.sluicecache.internal.formats.rows.ParsedRow;
import io.github.sluicecache.internal.formats.rows.RowParser;
import io.github.sluicecache.internal.formats.rows.TextLayout;
import io.github.sluicecache.internal.formats.values.FieldValues;
import java.util.List;

/**
 * A layout, with how many of the first rows are sound under it, and how many are also typical of
 * it.
 */
record LayoutScore(TextLayout layout, int sound, int typical, int rows) {
  static LayoutScore of(
      TextLayout layout, List<Line> sample, ReaderOptions options, UnitOverrides overrides) {
    List<Line> data = sample.subList(layout.preamble(), sample.size());
    RowParser parser;
    try {
      parser = new RowParser(layout, layout.mapping(sample, options, overrides));
    } catch (BadRowException noColumns) {
      return new LayoutScore(layout, -1, -1, data.size());
    }
    int sound = 0;
    int typical = 0;
    for (List<String> fields : layout.syntax().sample(data)) {
      // A mangled number is a fault to report by line, and no sign of another format.
      List<String> row =
          fields.stream().map(field -> FieldValues.isMangledNumber(field) ? "512" : field).toList();
      if (isSound(parser, row, options)) {
        sound++;
        typical += isTypical(layout.format(), row) ? 1 : 0;
      }
    }
    return new LayoutScore(layout, sound, typical, data.size());
  }

  boolean isLikely() {
    return typical > 0 && 2 * typical >= rows;
  }

  private static boolean isSound(RowParser parser, List<String> row, ReaderOptions options) {
    try {
      parser.parse(Row.of(row), new ParsedRow(options));
      return true;
    } catch (BadRowException e) {
      return e.overLimit;
    }
  }

  /** Formats with optional or free fields would otherwise claim the rows of most others. */
  private static boolean isTypical(FileFormat format, List<String> row) {
    return switch (format) {
      case WEBCACHESIM -> row.stream().skip(3).allMatch(String::isEmpty);
      case ARC -> row.get(2).equals("0");
      case MSR ->
          FieldValues.isNumber(row.get(2))
              && (row.get(3).length() > 1 || !FieldValues.isNumber(row.get(1)));
      case SPC -> FieldValues.isNumber(row.get(0)) && row.get(3).length() == 1;
      case DISKSIM -> FieldValues.isNumber(row.get(1));
      default -> true;
    };
  }
}
