package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.Writer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The format of saved recordings: a CSV trace beneath a title that gives its version. */
public final class RecordingFile {
  private static final int VERSION = 1;
  private static final Pattern TITLE = Pattern.compile("# sluice recording format (\\S+)");

  private RecordingFile() {}

  public static void write(Trace trace, double sampleRate, Writer out) throws IOException {
    out.write(
        "# sluice recording format " + VERSION + " sample-rate " + sampleRate + "\nkey,op,size\n");
    for (int i = 0; i < trace.length(); i++) {
      // A letter first keeps a spreadsheet from rounding the key.
      out.write(
          "k"
              + Long.toHexString(trace.key(i))
              + ","
              + Names.of(trace.operation(i))
              + ","
              + trace.bytes(i)
              + "\n");
    }
  }

  static void checkVersion(String firstLine, String file) throws TraceException {
    Matcher title = TITLE.matcher(firstLine);
    if (title.find() && !title.group(1).equals(Integer.toString(VERSION))) {
      throw new TraceException(
          file,
          1,
          "recording format "
              + BadRow.quote(title.group(1))
              + " needs a newer Sluice; this one reads format "
              + VERSION);
    }
  }
}
