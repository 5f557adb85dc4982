package io.github.sluicecache.internal.hash;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Seeded 64-bit hashes. They spread keys well and allocate nothing, but are not cryptographic. */
public final class Hashing {
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Hashing() {}

  /** Stafford's variant 13: a bijection, so distinct long keys never collide. */
  public static long mix(long x) {
    x = (x ^ (x >>> 30)) * 0xbf58476d1ce4e5b9L;
    x = (x ^ (x >>> 27)) * 0x94d049bb133111ebL;
    return x ^ (x >>> 31);
  }

  /** Hashes a pair, such as a device and a page. For a fixed first part it is a bijection. */
  public static long combine(long first, long second) {
    return mix(mix(first + GOLDEN) + second);
  }

  public static long ofText(String text, long seed) {
    int length = text.length();
    long hash = absorb(seed, length);
    int i = 0;
    for (; i + 4 <= length; i += 4) {
      hash =
          absorb(
              hash,
              text.charAt(i)
                  | (long) text.charAt(i + 1) << 16
                  | (long) text.charAt(i + 2) << 32
                  | (long) text.charAt(i + 3) << 48);
    }
    long tail = 0;
    for (; i < length; i++) {
      tail = tail << 16 | text.charAt(i);
    }
    return absorb(hash, tail);
  }

  public static long ofBytes(byte[] bytes, long seed) {
    long hash = absorb(seed, bytes.length);
    int i = 0;
    for (; i + Long.BYTES <= bytes.length; i += Long.BYTES) {
      hash = absorb(hash, (long) LONGS.get(bytes, i));
    }
    long tail = 0;
    for (; i < bytes.length; i++) {
      tail = tail << 8 | Byte.toUnsignedLong(bytes[i]);
    }
    return absorb(hash, tail);
  }

  /** Hashes the bytes that remain as {@link #ofBytes} would, and leaves the position alone. */
  public static long ofBuffer(ByteBuffer buffer, long seed) {
    long hash = absorb(seed, buffer.remaining());
    boolean swapped = buffer.order().equals(ByteOrder.BIG_ENDIAN);
    int i = buffer.position();
    for (; i <= buffer.limit() - Long.BYTES; i += Long.BYTES) {
      hash = absorb(hash, swapped ? Long.reverseBytes(buffer.getLong(i)) : buffer.getLong(i));
    }
    long tail = 0;
    for (; i < buffer.limit(); i++) {
      tail = tail << 8 | Byte.toUnsignedLong(buffer.get(i));
    }
    return absorb(hash, tail);
  }

  /** Maps a hash to [0, buckets) by its upper half, for up to 2^32 buckets. */
  public static long bucket(long hash, long buckets) {
    return ((hash >>> 32) * buckets) >>> 32;
  }

  /** Maps a hash to [0, 1), independently of its bucket and fingerprint. */
  public static double uniform(long hash) {
    return (double) uniformBits(hash) * 0x1p-53;
  }

  /** Returns {@link #uniform} times 2^53. */
  public static long uniformBits(long hash) {
    return (hash * GOLDEN) >>> 11;
  }

  /** Folding both halves of the product lets every input bit reach every output bit. */
  private static long absorb(long hash, long chunk) {
    long x = (hash ^ chunk) + GOLDEN;
    return (x * GOLDEN) ^ Math.multiplyHigh(x, GOLDEN);
  }
}
