package io.github.sluicecache.trace.io;

import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.util.Require;
import java.nio.charset.Charset;
import java.util.EnumMap;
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
public record ReadOptions(
    @Nullable TraceFormat format,
    @Nullable Charset encoding,
    long pageBytes,
    boolean wholeRequests,
    boolean skipBadRows,
    Map<Column, String> columns) {

  public static final ReadOptions DEFAULT = of(null);

  public ReadOptions {
    Require.inRange("page size", pageBytes, 1, ReaderOptions.MAX_BLOCK_BYTES);
  }

  public static ReadOptions of(@Nullable TraceFormat format) {
    return new ReadOptions(format, null, 4096, false, false, Map.of());
  }

  ReaderOptions toReaderOptions() {
    var roles = new EnumMap<ColumnRole, String>(ColumnRole.class);
    columns.forEach((column, name) -> roles.put(ColumnRole.valueOf(column.name()), name));
    return new ReaderOptions(
        format == null ? null : FileFormat.valueOf(format.name()),
        encoding,
        pageBytes,
        wholeRequests,
        skipBadRows,
        roles);
  }
}
