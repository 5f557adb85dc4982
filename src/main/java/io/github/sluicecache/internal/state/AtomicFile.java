package io.github.sluicecache.internal.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** Writes a file beside its target and then moves it there, so that a failure loses nothing. */
public final class AtomicFile {
  /** Writes a file's content. */
  public interface Body<T> {
    void writeTo(T out) throws IOException;
  }

  private static final int MOST_LINKS = 40;
  private static final Set<Path> OPEN_DRAFTS = ConcurrentHashMap.newKeySet();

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
    Path target = followLinks(file);
    String prefix =
        ".sluice-" + Integer.toHexString(String.valueOf(target.getFileName()).hashCode()) + "-";
    Path draft = target.toAbsolutePath().resolveSibling(prefix + UUID.randomUUID() + ".tmp");
    // A channel closes itself on an interrupt, and services save just when they are being stopped.
    boolean interrupted = Thread.interrupted();
    OPEN_DRAFTS.add(draft.getFileName());
    try {
      deleteStaleDrafts(draft.resolveSibling(""), prefix);
      try (var channel =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        copyPermissions(target, draft);
        body.writeTo(Channels.newOutputStream(channel));
        channel.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      forceDirectory(draft.resolveSibling(""));
    } catch (IOException e) {
      throw new IOException(file + ": cannot write: " + reason(e), e);
    } finally {
      OPEN_DRAFTS.remove(draft.getFileName());
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      Files.deleteIfExists(draft);
    }
  }

  /** Unlike {@link Path#toRealPath}, this follows a link whose target does not exist yet. */
  private static Path followLinks(Path file) throws IOException {
    Path target = file;
    for (int links = 0; Files.isSymbolicLink(target); links++) {
      if (links == MOST_LINKS) {
        throw new IOException(file + ": cannot write: its links form a loop");
      }
      target = target.resolveSibling(Files.readSymbolicLink(target));
    }
    return target;
  }

  private static void copyPermissions(Path from, Path to) throws IOException {
    var view = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    if (view != null && Files.exists(from)) {
      view.setPermissions(Files.getPosixFilePermissions(from));
    }
  }

  /**
   * A process that is killed while writing leaves its draft, and a crash loop would fill the disk.
   */
  private static void deleteStaleDrafts(Path directory, String prefix) {
    try (DirectoryStream<Path> drafts = Files.newDirectoryStream(directory, prefix + "*.tmp")) {
      for (Path draft : drafts) {
        if (!OPEN_DRAFTS.contains(draft.getFileName())) {
          Files.deleteIfExists(draft);
        }
      }
    } catch (IOException | DirectoryIteratorException ignored) {
      // Another user's draft, or a directory that cannot be listed, is no reason not to write.
    }
  }

  /** Makes the move itself survive a loss of power. */
  private static void forceDirectory(Path directory) {
    try (var channel = FileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (IOException ignored) {
      // Windows cannot open a directory, and the file is in place.
    }
  }

  /** Lets a long computation fail before it starts. A move would replace a device or a pipe. */
  public static void requireWritable(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IOException(file + ": cannot write: it is not a regular file");
    } else if (!Files.isDirectory(followLinks(file).toAbsolutePath().resolveSibling(""))) {
      throw new IOException(file + ": cannot write: no such directory");
    }
  }

  public static String reason(IOException fault) {
    return fault instanceof NoSuchFileException
        ? "no such file"
        : fault instanceof AccessDeniedException
            ? "permission denied"
            : Objects.requireNonNullElse(fault.getMessage(), fault.getClass().getSimpleName());
  }
}
