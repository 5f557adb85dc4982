package io.github.sluicecache.internal.formats.input;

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
public final class LineReader {
  public static final int MAX_BYTES = 1 << 20;

  private static final Charset LEGACY = Charset.forName("windows-1252");

  private final InputStream in;
  private final String file;
  private final Deque<Line> peeked = new ArrayDeque<>();
  private final byte[] buffer = new byte[MAX_BYTES + (1 << 16)];
  private final Line current = new Line();
  private int start;
  private int end;
  private long number;
  private boolean afterReturn;

  public LineReader(InputStream in, String file) {
    this.in = in;
    this.file = file;
  }

  /** Returns the first lines that are not blank, without consuming them. */
  public List<Line> peek(int count) throws IOException {
    long bytes = 0;
    while (peeked.size() < count && bytes < MAX_BYTES && readFilled()) {
      peeked.add(current.copy());
      bytes += current.end - current.start;
    }
    return List.copyOf(peeked);
  }

  /**
   * Returns the next line that is not blank, which lasts until the next call, or null at the end.
   */
  public @Nullable Line next() throws IOException {
    return !peeked.isEmpty() ? peeked.poll() : readFilled() ? current : null;
  }

  private boolean readFilled() throws IOException {
    while (read()) {
      if (!current.isBlank()) {
        return true;
      }
    }
    return false;
  }

  private boolean read() throws IOException {
    if (afterReturn && (start < end || refill()) && buffer[start] == '\n') {
      start++;
    }
    int length = 0;
    int highBits = 0;
    boolean quote = false;
    while (true) {
      length = ByteSearch.skipOrdinary(buffer, start + length, end) - start;
      if (length > MAX_BYTES) {
        throw new TraceReadException(
            file, number + 1, "the line is longer than the limit of 1 MiB");
      } else if (start + length == end && !refill()) {
        break;
      }
      byte b = buffer[start + length];
      if (b == '\n' || b == '\r') {
        break;
      } else if (b == 0) {
        throw new TraceReadException(
            file, number + 1, "a NUL byte: the file is damaged, or is not text");
      }
      highBits |= b;
      quote |= b == '"';
      length++;
    }
    boolean ended = start + length < end;
    if (!ended && length == 0) {
      return false;
    }
    afterReturn = ended && buffer[start + length] == '\r';
    current.number = ++number;
    current.ended = ended;
    if (highBits < 0) {
      current.setText(decode(length).replace('\u00a0', ' '));
    } else {
      current.bytes = buffer;
      current.start = start;
      current.end = start + length;
      current.hasQuote = quote;
    }
    start += ended ? length + 1 : length;
    return true;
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
      throw new TraceReadException(file, number + 1, DecompressedInput.describe(e));
    }
  }
}
