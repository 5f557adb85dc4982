package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.util.Require;

/**
 * The sampled keys in the order of their last access, with cursors that walk from the oldest to the
 * newest. A key is a node, which is an index into its users' arrays. Not thread-safe.
 */
public final class RecencyList {
  /*
   * Nodes are 16 bits, and are found through chains that run through the nodes themselves. A
   * general hash map would store each hash a second time, and take four times the memory of these
   * chains.
   */

  /** Follows the newest node, and is where a cursor waits when it has passed them all. */
  public static final int END = 0;

  /** There is one cursor for each bit of a long. */
  public static final int CURSORS = Long.SIZE;

  private final long[] hashes;
  private final double[] times;
  private final char[] older;
  private final char[] newer;
  private final char[] chainStarts;
  private final char[] nextInChain;

  /** For each node, the set of cursors that point at it. */
  private final long[] cursorsAt;

  private final int[] cursors = new int[CURSORS];
  private int free;
  private int spare;

  public RecencyList(int keys) {
    Require.inRange("sampled keys", keys, 1, Character.MAX_VALUE);
    hashes = new long[keys + 1];
    times = new double[keys + 1];
    older = new char[keys + 1];
    newer = new char[keys + 1];
    chainStarts = new char[2 * keys];
    nextInChain = new char[keys + 1];
    cursorsAt = new long[keys + 1];
    cursorsAt[END] = -1L;
    for (int node = keys; node > END; node--) {
      release(node);
    }
  }

  /** Returns the length of an array with a place for each node. */
  public int length() {
    return hashes.length;
  }

  int spare() {
    return spare;
  }

  /** Returns the key's node, or {@link #END}. */
  public int find(long hash) {
    int node = chainStarts[chain(hash)];
    while (node != END && hashes[node] != hash) {
      node = nextInChain[node];
    }
    return node;
  }

  int oldest() {
    return newer[END];
  }

  public int after(int node) {
    return newer[node];
  }

  long hash(int node) {
    return hashes[node];
  }

  public double seenAt(int node) {
    return times[node];
  }

  /** Adds a key as the newest. There must be a node to spare. */
  public int add(long hash, double now) {
    int node = free;
    int chain = chain(hash);
    free = newer[node];
    spare--;
    hashes[node] = hash;
    times[node] = now;
    nextInChain[node] = chainStarts[chain];
    chainStarts[chain] = (char) node;
    link(node);
    return node;
  }

  public void makeNewest(int node, double now) {
    times[node] = now;
    unlink(node);
    link(node);
  }

  void remove(int node) {
    unlink(node);
    int chain = chain(hashes[node]);
    int before = chainStarts[chain];
    if (before == node) {
      chainStarts[chain] = nextInChain[node];
    } else {
      while (nextInChain[before] != node) {
        before = nextInChain[before];
      }
      nextInChain[before] = nextInChain[node];
    }
    release(node);
  }

  /** Returns the node that a cursor points at. */
  public int at(int cursor) {
    return cursors[cursor];
  }

  public void move(int cursor, int node) {
    cursorsAt[cursors[cursor]] &= ~(1L << cursor);
    cursorsAt[node] |= 1L << cursor;
    cursors[cursor] = node;
  }

  private int chain(long hash) {
    return (int) Hashing.bucket(hash, chainStarts.length);
  }

  private void release(int node) {
    newer[node] = (char) free;
    free = node;
    spare++;
  }

  private void link(int node) {
    older[node] = older[END];
    newer[node] = END;
    newer[older[END]] = (char) node;
    older[END] = (char) node;
    moveCursors(END, node);
  }

  private void unlink(int node) {
    moveCursors(node, newer[node]);
    newer[older[node]] = newer[node];
    older[newer[node]] = older[node];
  }

  private void moveCursors(int from, int to) {
    long moving = cursorsAt[from];
    if (moving != 0) {
      cursorsAt[from] = 0;
      cursorsAt[to] |= moving;
      for (; moving != 0; moving &= moving - 1) {
        cursors[Long.numberOfTrailingZeros(moving)] = to;
      }
    }
  }
}
