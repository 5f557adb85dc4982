package io.github.sluicecache.internal.formats.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file's bytes with any compression undone, and what their first few say about the rest. */
public final class DecompressedInput implements Closeable {
  private static final int HEAD = 4800;
  private static final int BUFFER = 1 << 16;
  private static final int MAX_LAYERS = 3;

  /** A kind of file that is not read, and what to do with one. */
  private record Foreign(int offset, String magic, String advice) {}

  private static final String EXTRACT =
      "zip, xlsx, tar and bzip2 files are not read: extract the trace first";
  private static final String EXPORT = " file, which is not read: export it as CSV or JSON lines";
  private static final List<Foreign> FOREIGN =
      List.of(
          new Foreign(0, "504b0304", EXTRACT),
          new Foreign(4, "314159265359", EXTRACT),
          new Foreign(257, "757374617200", EXTRACT),
          new Foreign(257, "7573746172202000", EXTRACT),
          new Foreign(
              0, "04224d18", "lz4 is not read: pipe it through lz4cat, and give - as the trace"),
          new Foreign(
              0,
              "5041523115",
              "this is a Parquet" + EXPORT + ", as with duckdb -csv -c \"from 'trace.parquet'\""),
          new Foreign(0, "4152524f573100", "this is an Arrow" + EXPORT),
          new Foreign(0, "4f626a01", "this is an Avro" + EXPORT),
          new Foreign(0, "53514c69746520666f726d6174203300", "this is an SQLite" + EXPORT),
          new Foreign(
              0,
              "07746165",
              "this is blktrace's binary output: give the text of blkparse -i instead"),
          new Foreign(
              0,
              "50455246494c4532",
              "this is a perf.data file: give the text of perf script instead"));

  private final List<String> traits = new ArrayList<>();
  private InputStream in;
  private byte[] head = {};

  public DecompressedInput(InputStream raw, String file) throws IOException {
    in = raw;
    peek();
    while (traits.size() < MAX_LAYERS && decompress()) {
      peek();
    }
    for (Foreign foreign : FOREIGN) {
      // The mark of bzip2 happens to be text, so its own first letters must be there too.
      if (hasAt(foreign.offset(), foreign.magic())
          && (foreign.offset() != 4 || startsWith("425a68"))) {
        throw new TraceReadException(file, foreign.advice());
      }
    }
    if (head.length == 0) {
      throw new TraceReadException(file, "the file is empty");
    }
  }

  private boolean decompress() throws IOException {
    if (startsWith("1f8b08")) {
      in = Decompressors.gzip(in);
      return traits.add("gzip");
    } else if (startsWith("fd377a585a00")) {
      in = Decompressors.xz(in);
      return traits.add("xz");
    } else if (startsWith("28b52ffd") || (hasAt(1, "2a4d18") && (head[0] & 0xf0) == 0x50)) {
      in = Decompressors.zstd(in);
      return traits.add("zstd");
    }
    return false;
  }

  private void peek() throws IOException {
    in = new BufferedInputStream(in, BUFFER);
    in.mark(HEAD);
    head = in.readNBytes(HEAD);
    in.reset();
  }

  /** Returns what was detected, such as "xz" and "UTF-16LE". */
  public List<String> traits() {
    return traits;
  }

  public InputStream bytes() {
    return in;
  }

  /** Returns the content as UTF-8, or as it is if it is in a single-byte encoding. */
  public InputStream text(@Nullable Charset chosen) throws IOException {
    Charset charset = chosen == null ? wideEncoding() : chosen;
    if (charset == null) {
      return in;
    }
    traits.add(charset.name());
    return Decompressors.toUtf8(in, charset);
  }

  /** Tells another kind of file from text with a little damage. */
  public boolean isMostlyBinary() {
    return IntStream.range(0, head.length).filter(i -> head[i] >= 0 && head[i] < '\t').count() * 10
        > head.length;
  }

  public boolean isBinary() {
    return wideEncoding() == null && IntStream.range(0, head.length).anyMatch(i -> head[i] == 0);
  }

  public byte[] head() {
    return head;
  }

  private @Nullable Charset wideEncoding() {
    for (Charset charset :
        List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE)) {
      // Without a byte-order mark, wide text still has line ends and no other control characters.
      String text = new String(head, charset);
      boolean marked = text.startsWith("\ufeff");
      boolean clean = text.chars().noneMatch(c -> c < ' ' && c != '\n' && c != '\r' && c != '\t');
      if (clean && (marked || text.chars().filter(c -> c < 0x80).count() * 2 > text.length())) {
        return charset;
      }
    }
    return null;
  }

  private boolean startsWith(String hex) {
    return hasAt(0, hex);
  }

  private boolean hasAt(int offset, String hex) {
    byte[] magic = HexFormat.of().parseHex(hex);
    int end = offset + magic.length;
    return end <= head.length && Arrays.equals(head, offset, end, magic, 0, magic.length);
  }

  public static String describe(IOException fault) {
    if (fault instanceof CharacterCodingException) {
      return "the text is truncated, or is not valid in its encoding";
    } else if (fault instanceof EOFException) {
      return "the archive is truncated";
    }
    return "the file is truncated or damaged (" + fault.getMessage() + ")";
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
