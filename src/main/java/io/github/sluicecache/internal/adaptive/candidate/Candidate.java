package io.github.sluicecache.internal.adaptive.candidate;

/** One way to decide, which may become the leader. */
public interface Candidate {
  String name();

  /** Returns the share of the inserts that it likes which it goes on to make. */
  default double chance() {
    return 1;
  }

  /** Returns the largest item, over the typical size, to insert on this class of access, or 0. */
  double largestInsert(int accessClass);

  /** Returns the largest item, over the typical size, to update on this class of access, or 0. */
  double largestUpdate(int accessClass);
}
