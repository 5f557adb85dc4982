package io.github.sluicecache.internal.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One replay through one host, in a process of its own so that the bytes it writes are the host's.
 * Its arguments are the host's class, a directory, the entries, the accesses a second or 0, and
 * then "with" and any settings, or "without". It leaves the hits and the bytes in the file
 * "result".
 */
public final class HostRun {
  /** A file of ints in the directory: each is twice a key, plus one for a write. */
  static final String ACCESSES = "accesses";

  private HostRun() {}

  public static void main(String[] args) throws Exception {
    Path directory = Path.of(args[1]);
    var stored = ByteBuffer.wrap(Files.readAllBytes(directory.resolve(ACCESSES))).asIntBuffer();
    int[] accesses = IntStream.range(0, stored.limit()).map(stored::get).toArray();
    double rate = Double.parseDouble(args[3]);
    Map<String, String> settings =
        args[4].equals("without")
            ? null
            : Stream.of(args)
                .skip(5)
                .map(setting -> setting.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    var setup =
        new Host.Setup(
            directory,
            IntStream.of(accesses).max().orElseThrow() / 2 + 1,
            Integer.parseInt(args[2]),
            settings);
    try (Host host =
        Class.forName(args[0])
            .asSubclass(Host.class)
            .getConstructor(Host.Setup.class)
            .newInstance(setup)) {
      long before = bytesWritten();
      long began = System.nanoTime();
      for (int i = 0; i < accesses.length; i++) {
        if (accesses[i] % 2 == 0) {
          host.read(accesses[i] / 2);
        } else {
          host.write(accesses[i] / 2);
        }
        host.awaitWrites(100);
        if (rate > 0 && i % 64 == 0) {
          LockSupport.parkNanos(began + (long) (1e9 * i / rate) - System.nanoTime());
        }
      }
      host.awaitWrites(0);
      // Some hosts write behind, and do not say when they have finished.
      long after;
      do {
        after = bytesWritten();
        Thread.sleep(200);
      } while (bytesWritten() > after);
      Files.writeString(directory.resolve("result"), host.hits() + " " + (after - before));
    }
    System.exit(0);
  }

  private static long bytesWritten() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/io")).stream()
        .filter(line -> line.startsWith("write_bytes:"))
        .mapToLong(line -> Long.parseLong(line.substring("write_bytes:".length()).strip()))
        .sum();
  }
}
