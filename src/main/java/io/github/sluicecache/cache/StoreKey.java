package io.github.sluicecache.cache;

import io.github.sluicecache.internal.hash.Hashing;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A key with its 64-bit hash, for the wrappers' own maps. Those are then proof against keys whose
 * {@code hashCode} collides, and take equal arrays for one key.
 */
final class StoreKey implements Comparable<StoreKey> {
  final long hash;
  private final Object key;

  /** Makes a key for a look-up. Use {@link #kept} for one that outlasts the call. */
  StoreKey(Object key, long hash) {
    this.key = key;
    this.hash = hash;
  }

  /** Copies an array or a buffer, since its owner may reuse it. */
  static StoreKey kept(Object key, long hash) {
    if (key instanceof byte[] bytes) {
      return new StoreKey(bytes.clone(), hash);
    } else if (key instanceof ByteBuffer buffer) {
      ByteBuffer copy = ByteBuffer.allocate(buffer.remaining()).order(buffer.order());
      return new StoreKey(copy.put(buffer.duplicate()).flip(), hash);
    }
    return new StoreKey(key, hash);
  }

  /** Returns a key for code outside the wrappers, which may move a buffer's position. */
  @SuppressWarnings("unchecked")
  static <K> K lent(K key) {
    return key instanceof ByteBuffer buffer ? (K) buffer.duplicate().order(buffer.order()) : key;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  <K> K key() {
    return (K) lent(key);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoreKey that && hash == that.hash && Objects.deepEquals(key, that.key);
  }

  @Override
  public int hashCode() {
    return (int) Hashing.mix(hash);
  }

  /** Lets a hash map search a crowded bucket as a tree. */
  @Override
  public int compareTo(StoreKey other) {
    return Long.compare(hash, other.hash);
  }
}
