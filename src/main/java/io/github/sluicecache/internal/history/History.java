package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.state.StateSection;

/**
 * A bounded record of recent keys, each with a small non-negative value. The oldest key makes way
 * for a new one. Keys are well-mixed 64-bit hashes.
 *
 * <p>Any thread may call any method. Except in {@link ExactHistory}, answers are approximate: a key
 * may be forgotten early or late, mistaken for another, or lose an update to a racing thread.
 */
public interface History {
  int ABSENT = -1;

  /** Returns the key's value, or {@link #ABSENT}, leaving its age alone. */
  int get(long hash);

  /** Makes the key the newest, and returns whether it was present. */
  boolean put(long hash, int value);

  /** Forgets the key, and returns whether it was present. */
  boolean remove(long hash);

  /** Removes the key if it is present and adds it if not. Returns whether it was present. */
  default boolean toggle(long hash) {
    return remove(hash) || put(hash, 0);
  }

  /** Returns at most about how many of this many absent keys are taken for present. */
  default int falseHits(int lookups) {
    return 0;
  }

  /** Forgets every key. */
  void clear();

  /** Hands over the keys and their ages under a name, while traffic goes on. */
  StateSection export(String name);

  /** Takes the keys of a history of any length that had this name, if it is of a kind that fits. */
  void restore(String name, StateSection saved);
}
