package io.github.sluicecache.internal.formats.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.commons.compress.compressors.CompressorStreamFactory.BZIP2;
import static org.apache.commons.compress.compressors.CompressorStreamFactory.GZIP;
import static org.apache.commons.compress.compressors.CompressorStreamFactory.LZ4_FRAMED;
import static org.apache.commons.compress.compressors.CompressorStreamFactory.XZ;
import static org.apache.commons.compress.compressors.CompressorStreamFactory.ZSTANDARD;
import static org.apache.commons.io.ByteOrderMark.UTF_16BE;
import static org.apache.commons.io.ByteOrderMark.UTF_16LE;
import static org.apache.commons.io.ByteOrderMark.UTF_32BE;
import static org.apache.commons.io.ByteOrderMark.UTF_32LE;

import com.github.luben.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.Set;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** The optional libraries, which only a file that is not plain text needs. */
final class Decoders {
  /** Text can pass for the others that the library knows. */
  private static final Set<String> COMPRESSIONS = Set.of(GZIP, XZ, ZSTANDARD, BZIP2, LZ4_FRAMED);

  private Decoders() {}

  /** Returns the name of the stream's compression, or an empty string. */
  static String compression(InputStream in) {
    try {
      String name = CompressorStreamFactory.detect(in);
      return COMPRESSIONS.contains(name) ? name : "";
    } catch (CompressorException none) {
      return "";
    }
  }

  static InputStream decompress(String compression, InputStream in) throws IOException {
    int memoryKib = (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 1280);
    // Published traces use a longer window than the factory allows.
    return compression.equals(ZSTANDARD)
        ? new ZstdInputStream(in).setLongMax(31)
        : new CompressorStreamFactory(/* decompressUntilEOF= */ true, memoryKib)
            .createCompressorInputStream(compression, in);
  }

  /** Returns the charset that a byte-order mark names, if there is one. */
  static @Nullable Charset markedCharset(byte[] head) throws IOException {
    String name =
        BOMInputStream.builder()
            .setByteArray(head)
            .setByteOrderMarks(UTF_16LE, UTF_16BE, UTF_32LE, UTF_32BE)
            .get()
            .getBOMCharsetName();
    return name == null ? null : Charset.forName(name);
  }

  static InputStream toUtf8(InputStream in, Charset charset) throws IOException {
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(in, charset.newDecoder()))
        .setCharset(UTF_8)
        .get();
  }
}
