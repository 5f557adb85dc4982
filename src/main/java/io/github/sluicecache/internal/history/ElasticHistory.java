package io.github.sluicecache.internal.history;

/** A history whose length can move, with values of up to 24 bits. */
public interface ElasticHistory extends History {
  /** Like {@link #put}, but a new key pushes out one oldest key if there are over {@code limit}. */
  void putWithin(long hash, int value, long limit);
}
