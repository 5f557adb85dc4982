package io.github.sluicecache.internal.text;

import java.util.regex.Pattern;

/** Makes text that came from a user harmless to a terminal. */
public final class Printable {
  /** Control characters, and the marks that reverse the direction of text. */
  private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069]");

  private Printable() {}

  /** Returns the text with each such character spelled out. */
  public static String of(String text) {
    return UNSAFE
        .matcher(text)
        .replaceAll(match -> String.format("\\\\u%04x", (int) match.group().charAt(0)));
  }
}
