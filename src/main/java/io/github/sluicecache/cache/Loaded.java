package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The result of a load, with the admitter's advice on the miss behind it. */
record Loaded<V>(@Nullable V value, Advice advice) {
  /** The miss is reported after the load, when its size is known, and even if the loader throws. */
  static <K, V> Loaded<V> from(
      Function<? super K, ? extends @Nullable V> loader, K key, Admissions<K, V> admissions) {
    V value = null;
    Advice advice;
    try {
      value = loader.apply(key);
    } finally {
      advice = admissions.observeMiss(key, false, value);
    }
    return new Loaded<>(value, advice);
  }
}
