package io.github.sluicecache.internal.formats.values;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What an offset or a size counts. */
public enum ByteUnit {
  BYTES(1),
  SECTORS(512),
  KIB(1024);

  public final int bytes;

  ByteUnit(int bytes) {
    this.bytes = bytes;
  }

  public static @Nullable ByteUnit named(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "b", "byte", "bytes" -> BYTES;
      case "sector", "sectors" -> SECTORS;
      case "kb", "kib" -> KIB;
      default -> null;
    };
  }
}
