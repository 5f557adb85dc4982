package io.github.sluicecache.cache;

import io.github.sluicecache.support.Require;
import java.nio.ByteBuffer;

/** The stand-in for a key in the wrappers' own maps. */
final class Identity {
  private record Bytes(ByteBuffer content) {}

  private Identity() {}

  /** Returns the key itself, except that equal byte arrays become one. */
  static Object of(Object key) {
    return Require.present("key", key) instanceof byte[] bytes
        ? new Bytes(ByteBuffer.wrap(bytes.clone()))
        : key;
  }
}
