package io.github.sluicecache;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What this process has made the kernel write to a device. It needs Linux. */
public final class Wear {
  private Wear() {}

  public static long bytesWritten() throws IOException {
    String field = "write_bytes:";
    return Files.readAllLines(Path.of("/proc/self/io")).stream()
        .filter(line -> line.startsWith(field))
        .mapToLong(line -> Long.parseLong(line.substring(field.length()).strip()))
        .sum();
  }
}
