package io.github.sluicecache.internal.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

import it.unimi.dsi.fastutil.io.FastBufferedInputStream;
import it.unimi.dsi.fastutil.io.FastBufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serial;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/** The format of saved state, which is streamed in both directions. */
public final class StateFile {
  /*
   * Big-endian 64-bit words: the magic, the version beside its complement, sections, a zero, and
   * the CRC-32C of all that came before. A section is its name's length, a word for each character,
   * its own length, and its words.
   *
   * A reader skips the sections that it does not know. So a policy may change what it keeps without
   * a new version, as long as a section whose meaning changes gets a new name.
   */

  private static final byte[] MAGIC = "SLUICEst".getBytes(US_ASCII);
  private static final int VERSION = 1;
  private static final int LONGEST_NAME = 4096;
  private static final long LONGEST_SECTION = 1L << 40;

  /** Why a file cannot be used. From {@link #FOREIGN} on, it may be of value to someone else. */
  public enum Problem {
    MISSING,
    TRUNCATED,
    DAMAGED,
    FOREIGN,
    NEWER,
    UNREADABLE
  }

  /** A file that cannot be used. */
  public static final class UnusableException extends RuntimeException {
    @Serial private static final long serialVersionUID = 1;

    public final Problem problem;

    public UnusableException(Problem problem, String reason) {
      super(reason);
      this.problem = problem;
    }
  }

  private StateFile() {}

  /** Replaces the file, unless it holds something that this release could not have written. */
  public static void write(Path file, Consumer<Consumer<StateSection>> source) throws IOException {
    AtomicFile.requireWritable(file);
    requireReplaceable(file);
    AtomicFile.write(
        file,
        stream -> {
          var checksum = new CRC32C();
          var out =
              new DataOutputStream(
                  new FastBufferedOutputStream(new CheckedOutputStream(stream, checksum), 1 << 16));
          out.write(MAGIC);
          out.writeInt(VERSION);
          out.writeInt(~VERSION);
          try {
            source.accept(section -> write(section, out));
          } catch (UncheckedIOException e) {
            throw e.getCause();
          }
          out.writeLong(0);
          out.flush();
          out.writeLong(checksum.getValue());
          out.flush();
        });
  }

  private static void write(StateSection section, DataOutputStream out) {
    try {
      out.writeLong(section.name().length());
      for (int i = 0; i < section.name().length(); i++) {
        out.writeLong(section.name().charAt(i));
      }
      out.writeLong(section.remaining());
      while (section.remaining() > 0) {
        out.writeLong(section.next());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void requireReplaceable(Path file) throws IOException {
    try {
      read(file, (in, checksum) -> {});
    } catch (UnusableException fault) {
      if (fault.problem.compareTo(Problem.FOREIGN) >= 0) {
        throw new IOException(file + ": will not be replaced, as " + fault.getMessage(), fault);
      }
    }
  }

  /** Hands over each section. A fault may show only at the end, after all have been handed over. */
  public static void read(Path file, Consumer<StateSection> sink) {
    read(file, (in, checksum) -> readSections(in, checksum, sink));
  }

  private interface Body {
    void readFrom(DataInputStream in, CRC32C checksum) throws IOException;
  }

  private static void read(Path file, Body body) {
    var checksum = new CRC32C();
    try (InputStream stream = Files.newInputStream(file)) {
      var in =
          new DataInputStream(
              new CheckedInputStream(new FastBufferedInputStream(stream, 1 << 16), checksum));
      checkHeader(in);
      body.readFrom(in, checksum);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private static void checkHeader(DataInputStream in) throws IOException {
    byte[] start = in.readNBytes(MAGIC.length);
    if (!Arrays.equals(start, Arrays.copyOf(MAGIC, start.length))) {
      throw new UnusableException(Problem.FOREIGN, "it is not the saved state of an admitter");
    }
    int version = in.readInt();
    if (version != ~in.readInt() || version < 1) {
      throw damaged("its version makes no sense");
    } else if (version > VERSION) {
      throw new UnusableException(
          Problem.NEWER,
          "its format " + version + " needs a newer Sluice; this one reads format " + VERSION);
    }
  }

  private static void readSections(DataInputStream in, CRC32C checksum, Consumer<StateSection> sink)
      throws IOException {
    for (long letters; (letters = readLength(in, LONGEST_NAME)) != 0; ) {
      var name = new StringBuilder();
      while (name.length() < letters) {
        name.append((char) in.readLong());
      }
      var section =
          new StateSection(name.toString(), readLength(in, LONGEST_SECTION), index -> readWord(in));
      sink.accept(section);
      in.skipNBytes(Long.BYTES * section.remaining());
    }
    if (checksum.getValue() != in.readLong()) {
      throw damaged("it fails its checksum");
    } else if (in.read() >= 0) {
      throw damaged("something follows its end");
    }
  }

  private static long readLength(DataInputStream in, long longest) throws IOException {
    long length = in.readLong();
    if (length < 0 || length > longest) {
      throw damaged("a section's length makes no sense");
    }
    return length;
  }

  private static long readWord(DataInputStream in) {
    try {
      return in.readLong();
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private static UnusableException unusable(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return new UnusableException(Problem.MISSING, "there is no such file");
    } else if (cause instanceof EOFException) {
      return new UnusableException(Problem.TRUNCATED, "it is truncated");
    }
    return new UnusableException(
        Problem.UNREADABLE, "it cannot be read: " + AtomicFile.reason(cause));
  }

  private static UnusableException damaged(String sign) {
    return new UnusableException(Problem.DAMAGED, "it is damaged: " + sign);
  }
}
