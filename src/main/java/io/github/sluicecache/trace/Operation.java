package io.github.sluicecache.trace;

/** What an access does to its item. */
public enum Operation {
  /** Asks for the item. */
  READ,
  /** Gives the item a new value. */
  WRITE,
  /** Removes the item. It is not counted as a request. */
  DELETE
}
