package io.github.sluicecache.internal.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serial;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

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

  private static final long MAGIC = ByteBuffer.wrap("SLUICEst".getBytes(US_ASCII)).getLong();
  private static final int VERSION = 1;
  private static final int LONGEST_NAME = 4096;
  private static final int BUFFER = 1 << 16;

  /** Why a file cannot be used. */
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

  public static void write(Path file, Consumer<Consumer<StateSection>> source) throws IOException {
    AtomicFile.write(
        file,
        stream -> {
          var out = new Output(stream);
          try {
            out.put(MAGIC);
            out.put((long) VERSION << Integer.SIZE | Integer.toUnsignedLong(~VERSION));
            source.accept(out::put);
            out.put(0);
            out.flush();
            out.put(out.checksum.getValue());
            out.flush();
          } catch (UncheckedIOException e) {
            throw e.getCause();
          }
        });
  }

  /** Hands over each section. A fault may show only at the end, after all have been handed over. */
  public static void read(Path file, Consumer<StateSection> sink) {
    try (InputStream stream = Files.newInputStream(file)) {
      var in = new Input(stream);
      in.checkHeader();
      for (long letters; (letters = in.next()) != 0; ) {
        var section = new StateSection(in.name(letters), in.length(), index -> in.next());
        sink.accept(section);
        in.skip(section.remaining());
      }
      in.checkEnd();
    } catch (NoSuchFileException e) {
      throw new UnusableException(Problem.MISSING, "there is no such file");
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private static UnusableException unreadable(IOException cause) {
    return new UnusableException(
        Problem.UNREADABLE, "it cannot be read: " + AtomicFile.reason(cause));
  }

  private static UnusableException damaged(String sign) {
    return new UnusableException(Problem.DAMAGED, "it is damaged: " + sign);
  }

  private static final class Output {
    final CRC32C checksum = new CRC32C();
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER);
    private final OutputStream stream;

    Output(OutputStream stream) {
      this.stream = stream;
    }

    void put(StateSection section) {
      put(section.name().length());
      section.name().chars().forEach(this::put);
      put(section.remaining());
      while (section.remaining() > 0) {
        put(section.next());
      }
    }

    void put(long word) {
      if (!buffer.putLong(word).hasRemaining()) {
        flush();
      }
    }

    @SuppressWarnings("ByteBufferBackingArray")
    void flush() {
      try {
        checksum.update(buffer.array(), 0, buffer.position());
        stream.write(buffer.array(), 0, buffer.position());
        buffer.clear();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static final class Input {
    private final CRC32C checksum = new CRC32C();
    private final byte[] bytes = new byte[BUFFER];
    private final ByteBuffer buffer = ByteBuffer.wrap(bytes);
    private final InputStream stream;

    Input(InputStream stream) throws IOException {
      this.stream = stream;
      buffer.limit(stream.readNBytes(bytes, 0, BUFFER));
    }

    void checkHeader() {
      for (int i = 0; i < Math.min(Long.BYTES, buffer.limit()); i++) {
        if (bytes[i] != (byte) (MAGIC >>> (Long.SIZE - Byte.SIZE * (i + 1)))) {
          throw new UnusableException(Problem.FOREIGN, "it is not the saved state of an admitter");
        }
      }
      next();
      long word = next();
      int version = (int) (word >>> Integer.SIZE);
      if (version != ~(int) word || version < 1) {
        throw damaged("its version makes no sense");
      } else if (version > VERSION) {
        throw new UnusableException(
            Problem.NEWER,
            "its format " + version + " needs a newer Sluice; this one reads format " + VERSION);
      }
    }

    String name(long letters) {
      if (letters < 0 || letters > LONGEST_NAME) {
        throw damaged("a section's name makes no sense");
      }
      var name = new StringBuilder();
      while (name.length() < letters) {
        name.append((char) next());
      }
      return name.toString();
    }

    long length() {
      long length = next();
      if (length < 0 || length > 1L << 40) {
        throw damaged("a section's length makes no sense");
      }
      return length;
    }

    long next() {
      if (buffer.remaining() < Long.BYTES) {
        refill();
      }
      return buffer.getLong();
    }

    void skip(long words) {
      while (words > 0) {
        next();
        int more = (int) Math.min(words - 1, buffer.remaining() / Long.BYTES);
        buffer.position(buffer.position() + more * Long.BYTES);
        words -= 1 + more;
      }
    }

    void checkEnd() throws IOException {
      checksum.update(bytes, 0, buffer.position());
      long expected = checksum.getValue();
      if (next() != expected) {
        throw damaged("it fails its checksum");
      } else if (buffer.hasRemaining() || stream.read() >= 0) {
        throw damaged("something follows its end");
      }
    }

    private void refill() {
      checksum.update(bytes, 0, buffer.position());
      try {
        buffer.clear().limit(stream.readNBytes(bytes, 0, BUFFER));
      } catch (IOException e) {
        throw unreadable(e);
      }
      if (buffer.remaining() < Long.BYTES) {
        throw new UnusableException(Problem.TRUNCATED, "it is truncated");
      }
    }
  }
}
