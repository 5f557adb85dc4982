package io.github.sluicecache.internal.formats.input;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches text eight bytes at a time. */
public final class ByteSearch {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101_0101_0101_0101L;
  private static final long TOPS = ONES << 7;

  private ByteSearch() {}

  /** Returns the first place of a byte in a range, or the range's end. */
  public static int indexOf(byte[] bytes, int from, int to, char wanted) {
    for (; from + Long.BYTES <= to; from += Long.BYTES) {
      long found = below((long) LONGS.get(bytes, from) ^ (ONES * wanted), 1);
      if (found != 0) {
        return from + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    while (from < to && bytes[from] != wanted) {
      from++;
    }
    return from;
  }

  /** Skips most bytes that are not a quote, a control character up to CR, or beyond ASCII. */
  static int skipOrdinary(byte[] bytes, int from, int to) {
    for (; from + Long.BYTES <= to; from += Long.BYTES) {
      long word = (long) LONGS.get(bytes, from);
      long found = (word & TOPS) | below(word, '\r' + 1) | below(word ^ (ONES * '"'), 1);
      if (found != 0) {
        return from + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    return from;
  }

  /** Returns zero, or bits whose lowest is the top of the first byte that is under the limit. */
  private static long below(long word, int limit) {
    return (word - ONES * limit) & ~word & TOPS;
  }
}
