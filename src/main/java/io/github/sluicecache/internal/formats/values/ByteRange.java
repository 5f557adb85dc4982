package io.github.sluicecache.internal.formats.values;

import io.github.sluicecache.internal.formats.input.BadRowException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The part of an object that a request asked for.
 *
 * @param start its first byte, or {@link #UNKNOWN}
 * @param length its bytes, or {@link #UNKNOWN}
 */
public record ByteRange(long start, long length) {
  public static final long UNKNOWN = -1;

  /** HTTP's Range and Content-Range. */
  private static final Pattern HEADER =
      Pattern.compile("(?i)(?:bytes[= ])?(\\d{1,18})-(\\d{1,18})?(?:/(?:\\d+|\\*))?");

  /** Returns null if the text says that the whole object was asked for. */
  public static @Nullable ByteRange parse(String start, String end) throws BadRowException {
    Matcher header = HEADER.matcher(start);
    if (isAbsent(start)) {
      return null;
    } else if (header.matches()) {
      return parse(header.group(1), header.group(2) == null ? "" : header.group(2));
    } else if (start.regionMatches(/* ignoreCase= */ true, 0, "bytes", 0, 5)) {
      // The end of an object of unknown size, or several ranges.
      return new ByteRange(UNKNOWN, UNKNOWN);
    }
    long first = FieldValues.whole("offset", start);
    long last = isAbsent(end) ? UNKNOWN : FieldValues.whole("range end", end);
    return new ByteRange(first, last < first ? UNKNOWN : last - first + 1);
  }

  private static boolean isAbsent(String text) {
    return text.isEmpty() || text.equals("-") || text.equals("-1") || text.equals("-1.0");
  }
}
