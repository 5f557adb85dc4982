package io.github.sluicecache.cache;

import io.github.sluicecache.internal.util.Require;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A key that the wrappers may keep after the call that brought it. An array or a buffer is copied,
 * since its owner may reuse it, and equal arrays are one key.
 */
final class StoreKey<K> {
  private final K key;
  private final int hash;

  private StoreKey(K key) {
    this.key = key;
    this.hash = key instanceof byte[] bytes ? Arrays.hashCode(bytes) : key.hashCode();
  }

  @SuppressWarnings("unchecked")
  static <K> StoreKey<K> of(K key) {
    if (Require.present("key", key) instanceof byte[] bytes) {
      return new StoreKey<>((K) bytes.clone());
    } else if (key instanceof ByteBuffer buffer) {
      return new StoreKey<>(
          (K)
              ByteBuffer.allocate(buffer.remaining())
                  .order(buffer.order())
                  .put(buffer.duplicate())
                  .flip());
    }
    return new StoreKey<>(key);
  }

  /** Returns the key for code outside the wrappers, which may move a buffer's position. */
  @SuppressWarnings("unchecked")
  K key() {
    return key instanceof ByteBuffer buffer ? (K) buffer.duplicate().order(buffer.order()) : key;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoreKey<?> that && Objects.deepEquals(key, that.key);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
