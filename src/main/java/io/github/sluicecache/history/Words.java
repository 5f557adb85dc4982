package io.github.sluicecache.history;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/** An array of longs that may be longer than a Java array. Each word is read and written whole. */
final class Words {
  private static final int PAGE_BITS = 27;
  private static final int PAGE = 1 << PAGE_BITS;
  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);

  private final long[][] pages;

  Words(long length) {
    requireHeap(length);
    pages = new long[(int) ((length + PAGE - 1) >>> PAGE_BITS)][];
    Arrays.setAll(pages, i -> new long[(int) Math.min(PAGE, length - (long) i * PAGE)]);
  }

  /** Refuses by name a table that could only end in an {@link OutOfMemoryError}. */
  static void requireHeap(long words) {
    long heap = Runtime.getRuntime().maxMemory();
    if (words > heap / Long.BYTES) {
      throw new IllegalArgumentException(
          "capacity needs a history of "
              + words * Long.BYTES
              + " bytes, but the heap holds at most "
              + heap
              + ": raise -Xmx, or choose a policy with a smaller history");
    }
  }

  long get(long index) {
    return (long) WORDS.getOpaque(pages[(int) (index >>> PAGE_BITS)], (int) index & (PAGE - 1));
  }

  void set(long index, long word) {
    WORDS.setOpaque(pages[(int) (index >>> PAGE_BITS)], (int) index & (PAGE - 1), word);
  }
}
