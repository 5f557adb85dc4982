package io.github.sluicecache.internal.formats.input;

import io.github.sluicecache.internal.text.Printable;

/** A fault within one row, which the reader places in its file or skips. */
public final class BadRowException extends Exception {
  private static final long serialVersionUID = 1;
  private static final int SHOWN = 60;

  public final String reason;

  /** Whether the row is well formed, and only too large. */
  public final boolean overLimit;

  public BadRowException(String reason) {
    this(reason, false);
  }

  public static BadRowException overLimit(String what, String limit) {
    return new BadRowException(what + " is over the limit of " + limit, true);
  }

  private BadRowException(String reason, boolean overLimit) {
    // Detection tries every format on every sample row, so these must be cheap.
    super(reason, null, false, false);
    this.reason = reason;
    this.overLimit = overLimit;
  }

  public BadRowException(String field, String text, String fault) {
    this(field + " " + quote(text) + " " + fault);
  }

  /** Makes a file's text short and harmless to a terminal. */
  public static String quote(String text) {
    String shown = text.length() > SHOWN ? text.substring(0, SHOWN) + "..." : text;
    return "'" + Printable.of(ByteText.shown(shown)) + "'";
  }
}
