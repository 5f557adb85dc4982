package io.github.sluicecache;

import org.jspecify.annotations.Nullable;

/** An immutable chain of listeners. */
record Listeners(AccessListener first, @Nullable Listeners rest) {
  static @Nullable Listeners without(@Nullable Listeners chain, AccessListener listener) {
    if (chain == null) {
      return null;
    }
    Listeners rest = without(chain.rest, listener);
    return chain.first.equals(listener) ? rest : new Listeners(chain.first, rest);
  }
}
