package io.github.sluicecache.benchmark;

import java.util.function.Supplier;

/** A result, and the seconds that it took. */
record Timed<T>(T value, double seconds) {
  static <T> Timed<T> of(Supplier<T> work) {
    long start = System.nanoTime();
    T value = work.get();
    return new Timed<>(value, (double) (System.nanoTime() - start) / 1e9);
  }
}
