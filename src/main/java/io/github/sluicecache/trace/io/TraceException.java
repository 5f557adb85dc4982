package io.github.sluicecache.trace.io;

import java.io.IOException;

/** A trace that cannot be read. Its message names the file, the place and the cause. */
public final class TraceException extends IOException {
  private static final long serialVersionUID = 1;

  TraceException(String file, String cause) {
    super(file + ": " + cause);
  }

  TraceException(String file, long line, String cause) {
    this(file, "line " + line + ": " + cause);
  }
}
