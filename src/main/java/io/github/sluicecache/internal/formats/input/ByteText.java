package io.github.sluicecache.internal.formats.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A file's text is held with one character for each byte. That keeps keys distinct in UTF-8 and in
 * every single-byte code page, without knowing which it is.
 */
public final class ByteText {
  static final String BYTE_ORDER_MARK = of("\ufeff");
  static final String NO_BREAK_SPACE = of("\u00a0");

  private ByteText() {}

  /** Returns text as a file in UTF-8 would give it. */
  public static String of(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  /** Returns a file's text for a person to read. */
  public static String shown(String text) {
    return new String(text.getBytes(ISO_8859_1), UTF_8);
  }
}
