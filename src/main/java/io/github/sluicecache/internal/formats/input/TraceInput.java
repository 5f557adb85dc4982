package io.github.sluicecache.internal.formats.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file's bytes with any compression undone, and what their first few say about the rest. */
public final class TraceInput implements Closeable {
  private static final int HEAD = 4800;
  private static final int MOST_LAYERS = 3;

  private static final String EXTRACT =
      "zip, xlsx and tar files are not read: extract the trace first";
  private static final String EXPORT = " file, which is not read: export it as CSV or JSON lines";

  /** How the kinds of file that are not read begin, and what to do with one. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "PK\\x03\\x04|.{257}ustar[ \\x00]", EXTRACT,
          "PAR1\\x15",
              "this is a Parquet" + EXPORT + ", as with duckdb -csv -c \"from 'trace.parquet'\"",
          "ARROW1\\x00", "this is an Arrow" + EXPORT,
          "Obj\\x01", "this is an Avro" + EXPORT,
          "SQLite format 3\\x00", "this is an SQLite" + EXPORT,
          "\\x07tae", "this is blktrace's binary output: give the text of blkparse -i instead",
          "PERFILE2", "this is a perf.data file: give the text of perf script instead");

  private final List<String> traits = new ArrayList<>();
  private InputStream in;
  private byte[] head = {};

  /**
   * @param charset the encoding of its text, or null to go by any byte-order mark
   */
  public TraceInput(InputStream raw, String file, @Nullable Charset charset) throws IOException {
    in = raw;
    peek();
    while (traits.size() < MOST_LAYERS && controlBytes() > 0) {
      String compression = Decoders.compression(in);
      if (compression.isEmpty()) {
        break;
      }
      traits.add(compression.replace("gz", "gzip"));
      in = Decoders.decompress(compression, in);
      peek();
    }
    if (head.length == 0) {
      throw new TraceReadException(file, "the file is empty");
    } else if (controlBytes() > 0) {
      refuseForeign(file);
    }
    Charset wide =
        charset != null || controlBytes() == 0 || head[0] > 0
            ? charset
            : Decoders.markedCharset(head);
    if (wide != null) {
      traits.add(wide.name());
      in = Decoders.toUtf8(in, wide);
      peek();
    }
  }

  private void peek() throws IOException {
    in = new BufferedInputStream(in, 1 << 16);
    in.mark(HEAD);
    head = in.readNBytes(HEAD);
    in.reset();
  }

  private void refuseForeign(String file) throws TraceReadException {
    String start = new String(head, ISO_8859_1);
    for (Map.Entry<String, String> kind : FOREIGN.entrySet()) {
      if (Pattern.compile(kind.getKey(), Pattern.DOTALL).matcher(start).lookingAt()) {
        throw new TraceReadException(file, kind.getValue());
      }
    }
  }

  private long controlBytes() {
    return IntStream.range(0, head.length).filter(i -> head[i] >= 0 && head[i] < '\t').count();
  }

  /** Returns what was detected, such as "xz" and "UTF-16LE". */
  public List<String> traits() {
    return traits;
  }

  /** Returns the content, in a stream that can be marked. */
  public InputStream bytes() {
    return in;
  }

  /** Returns the content without any byte-order mark. */
  public InputStream text() throws IOException {
    boolean marked = new String(head, ISO_8859_1).startsWith(ByteText.BYTE_ORDER_MARK);
    in.skipNBytes(marked ? ByteText.BYTE_ORDER_MARK.length() : 0);
    return in;
  }

  public boolean isBinary() {
    return IntStream.range(0, head.length).anyMatch(i -> head[i] == 0);
  }

  /** Tells another kind of file from text with a little damage. */
  public boolean isMostlyBinary() {
    return controlBytes() * 10 > head.length;
  }

  public byte[] head() {
    return head;
  }

  public static String describe(IOException fault) {
    if (fault instanceof CharacterCodingException) {
      return "the text is truncated, or is not valid in its encoding";
    } else if (fault instanceof EOFException || fault.getCause() instanceof EOFException) {
      return "the archive is truncated";
    }
    return "the file is truncated or damaged (" + fault.getMessage() + ")";
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
