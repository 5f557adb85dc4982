package io.github.sluicecache.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Writes a file beside its target and then moves it there, so that a failure loses nothing. */
public final class AtomicFile {
  /** Writes a file's content. */
  public interface Body<T> {
    void writeTo(T out) throws IOException;
  }

  private AtomicFile() {}

  public static void writeText(Path file, Body<Writer> body) throws IOException {
    write(
        file,
        out -> {
          var text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
          body.writeTo(text);
          text.flush();
        });
  }

  public static void write(Path file, Body<OutputStream> body) throws IOException {
    requireWritable(file);
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Path draft = target.resolveSibling(".sluice-" + UUID.randomUUID() + ".tmp");
    try {
      try (var channel =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        body.writeTo(Channels.newOutputStream(channel));
        channel.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new IOException(file + ": cannot write: " + reason(e), e);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Lets a long computation fail before it starts. A move would replace a device or a pipe. */
  public static void requireWritable(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IOException(file + ": cannot write: it is not a regular file");
    } else if (!Files.isDirectory(file.toAbsolutePath().resolveSibling(""))) {
      throw new IOException(file + ": cannot write: no such directory");
    }
  }

  public static String reason(IOException fault) {
    return fault instanceof NoSuchFileException
        ? "no such file"
        : fault instanceof AccessDeniedException
            ? "permission denied"
            : String.valueOf(fault.getMessage());
  }
}
