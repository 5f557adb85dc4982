package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.util.Require;
import java.nio.charset.Charset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How to read a trace.
 *
 * @param format the format, or null to detect it
 * @param encoding the text encoding, or null to detect it
 * @param pageBytes the size of a page, and of an item in formats that have no sizes
 * @param wholeRequests whether a block request is one object instead of its pages
 * @param columns the user's own header names for the columns of a CSV file
 */
public record ReaderOptions(
    @Nullable FileFormat format,
    @Nullable Charset encoding,
    long pageBytes,
    boolean wholeRequests,
    boolean skipBadRows,
    Map<ColumnRole, String> columns) {

  /** The largest block request, and so the largest page. */
  public static final long MAX_BLOCK_BYTES = 1L << 30;

  public static final ReaderOptions DEFAULT = of(null);

  public ReaderOptions {
    Require.inRange("page size", pageBytes, 1, MAX_BLOCK_BYTES);
  }

  public static ReaderOptions of(@Nullable FileFormat format) {
    return new ReaderOptions(format, null, 4096, false, false, Map.of());
  }
}
