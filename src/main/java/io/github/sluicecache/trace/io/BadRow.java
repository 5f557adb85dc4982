package io.github.sluicecache.trace.io;

/** A fault within one row, which the reader places in its file or skips. */
final class BadRow extends Exception {
  private static final long serialVersionUID = 1;
  private static final int SHOWN = 60;

  final String reason;

  /** Whether the row is well formed, and only too large. */
  final boolean overLimit;

  BadRow(String reason) {
    this(reason, false);
  }

  static BadRow overLimit(String what, String limit) {
    return new BadRow(what + " is over the limit of " + limit, true);
  }

  private BadRow(String reason, boolean overLimit) {
    // Detection tries every format on every sample row, so these must be cheap.
    super(reason, null, false, false);
    this.reason = reason;
    this.overLimit = overLimit;
  }

  BadRow(String field, String text, String fault) {
    this(field + " " + quote(text) + " " + fault);
  }

  /** Makes a file's text short and harmless to a terminal. */
  static String quote(String text) {
    String shown = text.length() > SHOWN ? text.substring(0, SHOWN) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
  }
}
