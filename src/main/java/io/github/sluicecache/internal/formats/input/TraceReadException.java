package io.github.sluicecache.internal.formats.input;

import java.io.IOException;

/** A trace that cannot be read. Its message names the file, the place and the cause. */
public final class TraceReadException extends IOException {
  private static final long serialVersionUID = 1;

  public TraceReadException(String file, String cause) {
    super(file + ": " + cause);
  }

  public TraceReadException(String file, long line, String cause) {
    this(file, "line " + line + ": " + cause);
  }
}
