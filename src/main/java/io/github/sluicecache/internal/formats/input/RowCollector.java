package io.github.sluicecache.internal.formats.input;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.RecordType;

/** Takes FastCSV's fields into a {@link Row}, without their padding. */
final class RowCollector extends CsvCallbackHandler<Row> {

  private final Row row = new Row();
  private final char separator;

  /** The line on which the record starts. */
  long line;

  /** The fields so far, of which those past the limit are not kept. */
  int fields;

  RowCollector(char separator) {
    this.separator = separator;
  }

  @Override
  protected void beginRecord(long startingLine) {
    line = startingLine;
    fields = 0;
    row.clear();
  }

  @Override
  protected void addField(char[] buffer, int offset, int length, boolean quoted) {
    int start = offset;
    int end = offset + length;
    if (separator != ' ' || quoted) {
      add(buffer, start, end, quoted);
      return;
    }
    // Any run of spaces and tabs parts two fields.
    for (int i = start; i <= end; i++) {
      if (i == end || buffer[i] == '\t') {
        if (i > start) {
          add(buffer, start, i, /* quoted= */ false);
        }
        start = i + 1;
      }
    }
  }

  private void add(char[] buffer, int start, int end, boolean quoted) {
    if (end > start && (isPadding(buffer[start]) || isPadding(buffer[end - 1]))) {
      // Joining files leaves byte-order marks in the middle.
      String text =
          new String(buffer, start, end - start)
              .replace(ByteText.BYTE_ORDER_MARK, "")
              .replace(ByteText.NO_BREAK_SPACE, " ");
      text = separator == Records.NO_SEPARATOR ? text : text.strip();
      keep(text.toCharArray(), 0, text.length(), quoted);
    } else {
      keep(buffer, start, end, quoted);
    }
  }

  private void keep(char[] buffer, int start, int end, boolean quoted) {
    // A mark or a tab can hide the opening quote from the parser.
    int quotes =
        !quoted
                && separator != Records.NO_SEPARATOR
                && end - start > 1
                && buffer[start] == '"'
                && buffer[end - 1] == '"'
            ? 1
            : 0;
    if (++fields <= Records.MOST_COLUMNS) {
      row.add(buffer, start + quotes, end - quotes);
    }
  }

  private static boolean isPadding(char c) {
    return c <= ' ' || c >= 0x80;
  }

  @Override
  protected Row buildRecord() {
    return row;
  }

  @Override
  protected RecordType getRecordType() {
    return RecordType.DATA;
  }

  @Override
  protected int getFieldCount() {
    return fields;
  }

  @Override
  protected void setComment(char[] buffer, int offset, int length) {}

  @Override
  protected void setEmpty() {}
}
