package io.github.sluicecache.cache;

import java.util.function.Consumer;

/** Handles any throwable alike. Code in another language can throw a checked one undeclared. */
final class Throwables {
  private Throwables() {}

  /** Throws the very throwable, whatever its type. */
  @SuppressWarnings("unchecked")
  static <T extends Throwable> RuntimeException rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }

  /** Acts on every item, and then throws the first failure. */
  static <T> void attemptAll(Iterable<? extends T> items, Consumer<T> action) {
    Throwable first = null;
    for (T item : items) {
      try {
        action.accept(item);
      } catch (Throwable e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      throw Throwables.<RuntimeException>rethrow(first);
    }
  }
}
