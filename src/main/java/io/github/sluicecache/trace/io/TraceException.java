package io.github.sluicecache.trace.io;

import io.github.sluicecache.internal.formats.input.TraceReadException;
import java.io.IOException;

/** A trace that cannot be read. Its message names the file, the place and the cause. */
public final class TraceException extends IOException {
  private static final long serialVersionUID = 1;

  TraceException(TraceReadException cause) {
    super(cause.getMessage(), cause);
  }
}
