package io.github.sluicecache.cache;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that one thread makes to the store during its turn on a key. Whatever goes wrong, the
 * key ends up current, absent, or a suspect. The store's exceptions are kept and not thrown.
 */
final class Change<K, V> {
  private final GuardedStore<K, V> guard;
  private final K key;
  private final Object id;
  private final Turns.Turn turn;
  private final Trust.Era<K> era;
  private @Nullable RuntimeException failure;
  private boolean dropped;
  private boolean changed;

  Change(GuardedStore<K, V> guard, K key, Object id, Turns.Turn turn) {
    this.guard = guard;
    this.key = key;
    this.id = id;
    this.turn = turn;
    this.era = guard.trust.era();
  }

  /** Runs the body, ends the turn, and returns the store's failure or null. */
  @Nullable RuntimeException run(Consumer<Change<K, V>> body) {
    boolean finished = false;
    try {
      body.accept(this);
      finished = true;
    } finally {
      try {
        if (!dropped && !(finished && guard.turns.tryEnd(id, turn))) {
          remove();
        }
      } finally {
        guard.turns.end(id, turn);
      }
    }
    return failure;
  }

  /** Returns whether this change has shown that the store takes writes. */
  boolean succeeded() {
    return changed && failure == null;
  }

  /**
   * Returns whether the store may have a copy, fit to serve or not.
   *
   * @param miss a read that found none, which saves asking if nothing was stored since
   */
  boolean mayHold(OpenMisses.@Nullable Miss miss) {
    if (miss != null && guard.arrivals.isUnmarkedSince(id, miss.stamp())) {
      return false;
    }
    try {
      return guard.store.contains(key);
    } catch (RuntimeException e) {
      guard.faults.readFailed();
      keep(e);
      return true;
    }
  }

  /** Returns whether a copy in the store would be served. */
  boolean isTrusted() {
    return !guard.lifetimes.hasPassed(guard.trust.deadline(id));
  }

  /** Returns whether the store has this content. Other types' {@code equals} may compare an id. */
  boolean holdsExactly(V value) {
    if (!(value instanceof String || value instanceof byte[] || value instanceof Long)) {
      return false;
    }
    Dated<V> stored = guard.read(key, id);
    return stored != null && Objects.deepEquals(stored.value(), value);
  }

  /** Stores the value and returns true, or else drops whatever the attempt has left. */
  boolean put(Dated<V> item) {
    try {
      guard.store.put(key, item.value());
      era.written(id, item.deadline());
      changed = true;
      return true;
    } catch (RuntimeException e) {
      guard.faults.writeFailed();
      keep(e);
      remove();
      return false;
    } finally {
      guard.arrivals.mark(id);
    }
  }

  /** Removes the key unless it is absent, since a removal is a device write in some stores. */
  void removeIfHeld(OpenMisses.@Nullable Miss miss) {
    if (mayHold(miss)) {
      remove();
    }
    dropped = true;
  }

  void remove() {
    dropped = true;
    boolean absent = false;
    try {
      guard.store.remove(key);
      absent = true;
      changed = true;
    } catch (RuntimeException e) {
      guard.faults.writeFailed();
      keep(e);
      // A read-only disk can still say that there was nothing to remove.
      absent = !mayHold(null);
    } finally {
      if (absent) {
        guard.trust.removed(id);
      } else {
        guard.trust.suspect(key, id);
      }
    }
  }

  /** A store may throw one shared exception, to which nothing should be added without end. */
  private void keep(RuntimeException e) {
    if (failure == null) {
      failure = e;
    } else if (!e.equals(failure) && failure.getSuppressed().length < 4) {
      failure.addSuppressed(e);
    }
  }
}
