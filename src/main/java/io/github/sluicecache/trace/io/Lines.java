package io.github.sluicecache.trace.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads lines of bounded length that end in LF, CRLF or CR, from UTF-8 or a legacy code page. */
final class Lines {
  static final int MAX_BYTES = 1 << 20;

  private static final Charset LEGACY = Charset.forName("windows-1252");

  /** A line and its number, counted from 1. */
  record Line(long number, String text, boolean ended) {}

  private final InputStream in;
  private final String file;
  private final Deque<Line> peeked = new ArrayDeque<>();
  private final byte[] buffer = new byte[MAX_BYTES + (1 << 16)];
  private int start;
  private int end;
  private long number;
  private boolean afterReturn;
  private boolean ended;

  Lines(InputStream in, String file) {
    this.in = in;
    this.file = file;
  }

  /** Returns the first lines that are not blank, without consuming them. */
  List<Line> peek(int count) throws IOException {
    long characters = 0;
    for (Line line;
        peeked.size() < count && characters < MAX_BYTES && (line = readFilled()) != null; ) {
      peeked.add(line);
      characters += line.text().length();
    }
    return List.copyOf(peeked);
  }

  /** Returns the next line that is not blank, or null at the end. */
  @Nullable Line next() throws IOException {
    return peeked.isEmpty() ? readFilled() : peeked.poll();
  }

  private @Nullable Line readFilled() throws IOException {
    for (String text; (text = read()) != null; ) {
      if (!Separator.isBlank(text)) {
        return new Line(number, text, ended);
      }
    }
    return null;
  }

  private @Nullable String read() throws IOException {
    if (afterReturn && (start < end || refill()) && buffer[start] == '\n') {
      start++;
    }
    int length = 0;
    int highBits = 0;
    while (start + length < end || refill()) {
      byte b = buffer[start + length];
      if (b == '\n' || b == '\r') {
        break;
      } else if (b == 0) {
        throw new TraceException(
            file, number + 1, "a NUL byte: the file is damaged, or is not text");
      } else if (++length > MAX_BYTES) {
        throw new TraceException(file, number + 1, "the line is longer than the limit of 1 MiB");
      }
      highBits |= b;
    }
    ended = start + length < end;
    if (!ended && length == 0) {
      return null;
    }
    number++;
    afterReturn = ended && buffer[start + length] == '\r';
    String text = highBits < 0 ? decode(length) : new String(buffer, start, length, ISO_8859_1);
    start += ended ? length + 1 : length;
    // Some Windows tools end a file with Ctrl-Z.
    return text.equals("\u001a") ? "" : text;
  }

  private String decode(int length) {
    try {
      // Joining files leaves byte-order marks in the middle.
      return UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(buffer, start, length))
          .toString()
          .replace("\ufeff", "");
    } catch (CharacterCodingException notUtf8) {
      char[] text = new String(buffer, start, length, LEGACY).toCharArray();
      for (int i = 0; i < length; i++) {
        // Five bytes have no character there, and must not all become the same one.
        text[i] = text[i] == '\ufffd' ? (char) Byte.toUnsignedInt(buffer[start + i]) : text[i];
      }
      return new String(text);
    }
  }

  private boolean refill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    try {
      int read = in.read(buffer, end, buffer.length - end);
      end += Math.max(0, read);
      return read > 0;
    } catch (IOException e) {
      throw new TraceException(file, number + 1, Content.describe(e));
    }
  }
}
