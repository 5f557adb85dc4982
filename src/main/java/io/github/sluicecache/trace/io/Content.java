package io.github.sluicecache.trace.io;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** A file's bytes with any compression undone, and what their first few say about the rest. */
final class Content implements Closeable {
  private static final int HEAD = 4800;
  private static final int BUFFER = 1 << 16;
  private static final int MAX_LAYERS = 3;

  private final List<String> traits = new ArrayList<>();
  private InputStream in;
  private byte[] head = {};

  Content(InputStream raw, String file) throws IOException {
    in = raw;
    peek();
    while (traits.size() < MAX_LAYERS && decompress()) {
      peek();
    }
    if (startsWith("504b0304")
        || (startsWith("425a68") && hasAt(4, "314159265359"))
        || hasAt(257, "7573746172")) {
      throw new TraceException(
          file, "zip, xlsx, tar and bzip2 files are not read: extract the trace first");
    } else if (head.length == 0) {
      throw new TraceException(file, "the file is empty");
    }
  }

  private boolean decompress() throws IOException {
    if (startsWith("1f8b08")) {
      // The JDK's reader can stop between two members without a word; this one reads all or fails.
      in =
          GzipCompressorInputStream.builder()
              .setInputStream(in)
              .setDecompressConcatenated(true)
              .get();
      return traits.add("gzip");
    } else if (startsWith("fd377a585a00")) {
      in =
          new XZInputStream(
              in, (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 1280));
      return traits.add("xz");
    } else if (startsWith("28b52ffd") || (hasAt(1, "2a4d18") && (head[0] & 0xf0) == 0x50)) {
      in = new ZstdInputStream(in).setLongMax(31);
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
  List<String> traits() {
    return traits;
  }

  InputStream bytes() {
    return in;
  }

  /** Returns the content as UTF-8, or as it is if it is in a single-byte encoding. */
  InputStream text(@Nullable Charset chosen) throws IOException {
    Charset charset = chosen == null ? wideEncoding() : chosen;
    if (charset == null) {
      return in;
    }
    traits.add(charset.name());
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(in, charset.newDecoder()))
        .setCharset(UTF_8)
        .get();
  }

  boolean isBinary() {
    return wideEncoding() == null && IntStream.range(0, head.length).anyMatch(i -> head[i] == 0);
  }

  byte[] head() {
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

  static String describe(IOException fault) {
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
