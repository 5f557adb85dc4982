package io.github.sluicecache.trace.io;

import org.jspecify.annotations.Nullable;

/** What the user says of a file's units and operations, in any format. */
record Overrides(@Nullable Tick time, @Nullable ByteUnit offset, @Nullable ByteUnit size, Ops ops) {
  static final Overrides NONE = new Overrides(null, null, null, Ops.NONE);
}
