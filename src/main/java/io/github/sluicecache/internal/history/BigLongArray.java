package io.github.sluicecache.internal.history;

import java.util.Arrays;

/** An array of longs that may be longer than a Java array. Threads race on it without fences. */
final class BigLongArray {
  private static final int PAGE_BITS = 27;
  private static final int PAGE = 1 << PAGE_BITS;

  /**
   * G1 starts a large array on a line of the processor's cache. With its header, these unused words
   * put every group of four within one line.
   */
  private static final int LEAD = 2;

  private final long[][] pages;

  BigLongArray(long length) {
    requireHeap(length);
    pages = new long[(int) ((length + PAGE - 1) >>> PAGE_BITS)][];
    Arrays.setAll(pages, i -> new long[LEAD + (int) Math.min(PAGE, length - (long) i * PAGE)]);
  }

  /** Refuses a table that would leave the service under a quarter of its heap. */
  static void requireHeap(long words) {
    long heap = Runtime.getRuntime().maxMemory();
    if (words > heap / 4 * 3 / Long.BYTES) {
      throw new IllegalArgumentException(
          "capacity needs a history of "
              + words * Long.BYTES
              + " bytes, which is too much for a heap of "
              + heap
              + ": raise -Xmx, or choose a policy with a smaller history");
    }
  }

  /** Returns the array that holds a word, along with the rest of any aligned group of them. */
  long[] page(long index) {
    return pages[(int) (index >>> PAGE_BITS)];
  }

  static int offset(long index) {
    return LEAD + ((int) index & (PAGE - 1));
  }

  long get(long index) {
    return page(index)[offset(index)];
  }

  void set(long index, long word) {
    page(index)[offset(index)] = word;
  }
}
