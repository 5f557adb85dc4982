package io.github.sluicecache.internal.formats.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * The optional libraries. Each result passes through Object, so that verifying this class loads
 * none of them, and a plain file needs none.
 */
final class Decompressors {
  private Decompressors() {}

  /** The JDK's reader can stop between two members without a word. This one reads all or fails. */
  static InputStream gzip(InputStream in) throws IOException {
    return stream(
        GzipCompressorInputStream.builder()
            .setInputStream(in)
            .setDecompressConcatenated(true)
            .get());
  }

  static InputStream xz(InputStream in) throws IOException {
    return stream(
        new XZInputStream(
            in, (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 1280)));
  }

  static InputStream zstd(InputStream in) throws IOException {
    return stream(new ZstdInputStream(in).setLongMax(31));
  }

  static InputStream toUtf8(InputStream in, Charset charset) throws IOException {
    return stream(
        ReaderInputStream.builder()
            .setReader(new InputStreamReader(in, charset.newDecoder()))
            .setCharset(UTF_8)
            .get());
  }

  private static InputStream stream(Object decoder) {
    return (InputStream) decoder;
  }
}
