package io.github.sluicecache.internal.formats.input;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a file's records with FastCSV, within the limits. Not thread-safe. */
public final class Records {
  /** With this, each line is one field. */
  public static final char NO_SEPARATOR = '\0';

  public static final int MOST_COLUMNS = 1024;
  public static final String TOO_WIDE = "the row has more columns than the limit of 1,024";

  private static final int LONGEST = 1 << 20;

  private static final int MOST_IDLE_LINES = 1_000_000;
  private static final long MOST_IDLE_CHARS = 64 << 20;

  /** No byte gives these. The first follows the file, to show a quote that is never closed. */
  private static final char END = '\uffff';

  private static final char NO_QUOTE = '\ufffe';

  private static final String BAD_QUOTE =
      "a quoted field is not closed, or has text after its closing quote";

  private final String file;
  private final Source source;
  private final RowCollector collector;
  private final CsvReader<Row> reader;
  private final Iterator<Row> rows;
  private final boolean wholeLines;
  private long lastRowLine;
  private long lastRowChars;

  /**
   * @param padded whether there may be spaces outside quotes, which takes longer to read
   * @param most how many bytes to read
   */
  public Records(InputStream in, String file, char separator, boolean padded, long most) {
    this.file = file;
    wholeLines = separator == NO_SEPARATOR;
    source = new Source(in, most);
    collector = new RowCollector(separator);
    reader = dialect(separator, padded).build(collector, source);
    rows = reader.iterator();
  }

  private static CsvReader.CsvReaderBuilder dialect(char separator, boolean padded) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .quoteCharacter(separator == NO_SEPARATOR ? NO_QUOTE : '"')
        .trimWhitespacesAroundQuotes(padded)
        .skipEmptyLines(false)
        .allowExtraFields(true)
        .allowMissingFields(true);
  }

  /** Splits one line. */
  public static Row split(String line, char separator, boolean padded) throws BadRowException {
    var collector = new RowCollector(separator);
    try {
      Row row = dialect(separator, padded).ofSingleCsvRecord(collector, line + "\n" + END);
      if (!row.contains(END)) {
        return row;
      }
    } catch (CsvParseException ignored) {
      // The parser's own message would name a line of its own.
    }
    throw new BadRowException(BAD_QUOTE);
  }

  /** Returns the first lines that are not blank, and leaves the stream where it was. */
  public static List<Line> peek(InputStream in, String file, int count) throws IOException {
    int most = 2 * LONGEST + 2;
    in.mark(most);
    var records = new Records(in, file, NO_SEPARATOR, /* padded= */ false, most);
    var lines = new ArrayList<Line>();
    Row row;
    while (lines.size() < count && (row = records.next()) != null) {
      if (records.source.chars < most || !records.isUnfinished()) {
        lines.add(new Line(row.text(0), records.line()));
      }
    }
    in.reset();
    if (lines.isEmpty()) {
      throw new TraceReadException(
          file,
          records.source.chars < most
              ? "the file is empty"
              : "it has no row within the limit of its first 2 MiB");
    }
    return lines;
  }

  public void skipLines(int count) {
    reader.skipLines(count);
  }

  /**
   * Returns the next record that is not blank, which lasts until the next call, or null at the end.
   */
  public @Nullable Row next() throws TraceReadException {
    while (true) {
      Row row = parse();
      if (row == null || (source.ended && row.contains(END))) {
        if (row != null && row.length() > 1) {
          throw fault("a quoted field is never closed");
        }
        return null;
      } else if (wholeLines ? row.size() > 1 : source.hadNul && row.contains('\0')) {
        throw fault(
            "a NUL byte: the file is damaged, is not text, or is UTF-16 without a byte-order mark,"
                + " which needs --encoding");
      } else if (row.length() > LONGEST) {
        throw tooLong();
      } else if (collector.fields > MOST_COLUMNS) {
        throw fault(TOO_WIDE);
      } else if (line() - lastRowLine > MOST_IDLE_LINES
          || source.chars - lastRowChars > MOST_IDLE_CHARS) {
        throw fault("no row has come within the limit of a million lines or 64 MiB");
      } else if (!row.isBlank()) {
        return row;
      }
    }
  }

  private @Nullable Row parse() throws TraceReadException {
    source.recordStart = source.chars;
    try {
      return rows.hasNext() ? rows.next() : null;
    } catch (UncheckedIOException e) {
      throw source.isOverLimit()
          ? tooLong()
          : fault(TraceInput.describe(requireNonNull(e.getCause())));
    } catch (CsvParseException e) {
      throw fault(BAD_QUOTE);
    }
  }

  /** Says that the last record gave a row of the trace. */
  public void countRow() {
    lastRowLine = line();
    lastRowChars = source.chars;
  }

  /** Returns the line on which the last record started. */
  public long line() {
    return collector.line;
  }

  /** Returns whether the last record ended the file with no line end. */
  public boolean isUnfinished() {
    return source.ended && source.last != '\n' && source.last != '\r';
  }

  private TraceReadException tooLong() {
    return fault(
        "the line is longer than the limit of 1 MiB"
            + (wholeLines ? "" : ", or a quoted field is never closed"));
  }

  private TraceReadException fault(String cause) {
    return new TraceReadException(file, line(), cause);
  }

  /** The file's bytes as {@link ByteText}, and then a line with {@link #END}. */
  private static final class Source extends Reader {
    private static final int CHUNK = 1 << 13;

    private final InputStream in;
    private final long most;
    private final byte[] bytes = new byte[CHUNK];
    private String tail = "\n" + END;
    long chars;
    long recordStart;
    boolean ended;
    boolean hadNul;
    char last = '\n';

    Source(InputStream in, long most) {
      this.in = in;
      this.most = most;
    }

    boolean isOverLimit() {
      return chars - recordStart > LONGEST + CHUNK;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
      if (isOverLimit()) {
        throw new IOException("the record is too long");
      }
      int wanted = (int) Math.min(Math.min(length, CHUNK), most - chars);
      int count = ended || wanted == 0 ? -1 : in.read(bytes, 0, wanted);
      if (count < 0) {
        ended = true;
        return readTail(into, offset);
      }
      int zeros = 0;
      for (int i = 0; i < count; i++) {
        int c = bytes[i] & 0xff;
        into[offset + i] = (char) c;
        zeros |= c - 1;
      }
      hadNul |= zeros < 0;
      chars += count;
      last = count == 0 ? last : into[offset + count - 1];
      return count;
    }

    private int readTail(char[] into, int offset) {
      if (tail.isEmpty()) {
        return -1;
      }
      into[offset] = tail.charAt(0);
      tail = tail.substring(1);
      return 1;
    }

    @Override
    public void close() {}
  }
}
