package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The format of recordings: a CSV trace beneath a title that gives its version and sample rate.
 * Format 2 has a column of times, and deletes.
 */
public final class RecordingFile {
  private static final int VERSION = 2;
  private static final Pattern TITLE =
      Pattern.compile("# sluice recording format ([^\\s,;\"]+)(?: sample-rate ([^\\s,;\"]+))?");

  private RecordingFile() {}

  public static String heading(double sampleRate) {
    return "# sluice recording format "
        + VERSION
        + " sample-rate "
        + sampleRate
        + "\nkey,op,size,seconds\n";
  }

  public static void appendRow(
      StringBuilder rows, long key, Operation operation, long bytes, double seconds) {
    // A letter first keeps a spreadsheet from rounding the key.
    rows.append('k')
        .append(Long.toHexString(key))
        .append(',')
        .append(Names.of(operation))
        .append(',')
        .append(bytes)
        .append(',');
    rows.append(BigDecimal.valueOf(Math.round(seconds * 1e6), 6).toPlainString()).append('\n');
  }

  public static void write(Trace trace, double sampleRate, Writer out) throws IOException {
    var row = new StringBuilder();
    out.write(heading(sampleRate));
    for (int i = 0; i < trace.length(); i++) {
      row.setLength(0);
      appendRow(row, trace.key(i), trace.operation(i), trace.bytes(i), trace.seconds(i));
      out.append(row);
    }
  }

  /** Returns the sample rate, if this is the title of a recording. */
  static OptionalDouble sampleRate(String firstLine, String file) throws TraceReadException {
    Matcher title = TITLE.matcher(firstLine);
    if (!title.find()) {
      return OptionalDouble.empty();
    } else if (!title.group(1).matches("[1-" + VERSION + "]")) {
      throw new TraceReadException(
          file,
          1,
          "recording format "
              + BadRowException.quote(title.group(1))
              + " needs a newer Sluice; this one reads up to format "
              + VERSION);
    }
    try {
      return OptionalDouble.of(
          title.group(2) == null
              ? 1
              : Require.fraction("the sample rate", Units.parseNumber(title.group(2))));
    } catch (IllegalArgumentException e) {
      throw new TraceReadException(file, 1, String.valueOf(e.getMessage()));
    }
  }
}
