package io.github.sluicecache.cache;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.util.Require;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Measures values, once for the budget, the statistics, RAM and the write queue alike. */
final class Sizes<V> {
  private static final long UNKNOWN = -1;

  /** The bytes of a boxed number, or of each element of an array. */
  private static final Map<Class<?>, Integer> WIDTHS =
      Map.of(
          boolean[].class,
          1,
          char[].class,
          2,
          short[].class,
          2,
          int[].class,
          4,
          float[].class,
          4,
          long[].class,
          8,
          double[].class,
          8,
          Integer.class,
          4,
          Long.class,
          8,
          Double.class,
          8);

  private final @Nullable ToLongFunction<? super V> sizer;
  private final AdmitterControl admitter;
  private final boolean itemBytesStated;
  private final boolean limitsHeap;

  /**
   * @param limitsHeap whether RAM or a queue is limited in bytes, for which no typical size will do
   */
  Sizes(
      @Nullable ToLongFunction<? super V> sizer, Admitter.Wrapped<?> admitter, boolean limitsHeap) {
    this.sizer = sizer;
    this.admitter = admitter.byHash();
    this.itemBytesStated = admitter.itemBytesStated();
    this.limitsHeap = limitsHeap;
  }

  /**
   * Returns the size of a value that may be stored, or refuses if a limit needs one that is
   * unknown.
   */
  long toStore(V value) {
    long bytes = measure(value);
    if (bytes != UNKNOWN) {
      return bytes;
    } else if (limitsHeap || (!itemBytesStated && isAdmitterLimitedInBytes())) {
      throw new IllegalStateException(
          "this cache has a limit in bytes, and cannot measure a "
              + value.getClass().getTypeName()
              + ": set sizes on its builder");
    }
    return admitter.itemBytes();
  }

  long ofHit(V value) {
    long bytes = measure(value);
    return bytes == UNKNOWN ? admitter.itemBytes() : bytes;
  }

  /** A buffer keeps all of its capacity from being freed. */
  long onHeap(Item<V> item) {
    return sizer == null && item.value instanceof ByteBuffer buffer
        ? buffer.capacity()
        : item.bytes;
  }

  private boolean isAdmitterLimitedInBytes() {
    return admitter.writeBudget().isPresent() || admitter.capacityBytes().isPresent();
  }

  private long measure(V value) {
    if (sizer != null) {
      return Require.atLeast("bytes", sizer.applyAsLong(value), 0);
    }
    return value instanceof byte[] bytes ? bytes.length : measureOther(value);
  }

  private static long measureOther(Object value) {
    if (value instanceof CharSequence text) {
      return utf8Length(text);
    } else if (value instanceof ByteBuffer buffer) {
      return buffer.remaining();
    }
    Class<?> type = value.getClass();
    Integer width = WIDTHS.get(type);
    return width == null ? UNKNOWN : (long) width * (type.isArray() ? Array.getLength(value) : 1);
  }

  private static long utf8Length(CharSequence text) {
    long bytes = text.length();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      bytes += c < 0x80 ? 0 : c < 0x800 || Character.isSurrogate(c) ? 1 : 2;
    }
    return bytes;
  }
}
