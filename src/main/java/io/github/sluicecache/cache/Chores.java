package io.github.sluicecache.cache;

import java.util.function.Consumer;

/** Steps of which none may be skipped because an earlier one failed. */
final class Chores {
  private Chores() {}

  /** Runs every step, and then throws the first failure. */
  static void runAll(Iterable<? extends Runnable> steps) {
    forEach(steps, Runnable::run);
  }

  /** Acts on every item, and then throws the first failure. */
  static <T> void forEach(Iterable<? extends T> items, Consumer<T> action) {
    Throwable first = null;
    for (T item : items) {
      try {
        action.accept(item);
      } catch (RuntimeException | Error e) {
        first = first == null ? e : first;
      }
    }
    if (first instanceof Error error) {
      throw error;
    } else if (first != null) {
      throw (RuntimeException) first;
    }
  }
}
