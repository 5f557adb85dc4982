package io.github.sluicecache.trace.io;

import java.util.List;

/** Gives meaning to the fields of a row. */
interface RowParser {
  void parse(List<String> row, Request request) throws BadRow;

  /** Checks a row's width. Empty fields at the end are a spreadsheet's padding. */
  static int width(List<String> row, int least, int most) throws BadRow {
    int width = row.size();
    while (width > least && row.get(width - 1).isEmpty()) {
      width--;
    }
    if (width < least) {
      throw new BadRow("truncated record: found " + width + " of " + least + " fields");
    } else if (width > most) {
      throw new BadRow("found " + width + " fields, but expected " + most);
    }
    return width;
  }
}
