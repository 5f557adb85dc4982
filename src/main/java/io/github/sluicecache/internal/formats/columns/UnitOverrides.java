package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.values.ByteUnit;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import org.jspecify.annotations.Nullable;

/** What the user says of a file's units and operations, in any format. */
public record UnitOverrides(
    @Nullable TimestampUnit time,
    @Nullable ByteUnit offset,
    @Nullable ByteUnit size,
    OperationWords ops) {
  public static final UnitOverrides NONE = new UnitOverrides(null, null, null, OperationWords.NONE);
}
