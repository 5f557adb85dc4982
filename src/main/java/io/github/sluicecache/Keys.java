package io.github.sluicecache;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.util.Require;

/**
 * 64-bit keys for a part of a larger thing, such as a block of a file. Use one as the key of a
 * {@link LongAdmitter}, or in {@link AdmitterBuilder#build(java.util.function.ToLongFunction)}. The
 * values are the same in every run and every release, and are not cryptographic.
 */
public final class Keys {
  private Keys() {}

  /**
   * {@return the hash of a name and an offset} Two offsets under one name never collide.
   *
   * @param name names a file, a volume or an object
   * @param offset the position in it, in any unit
   */
  public static long hash(String name, long offset) {
    return hash(Hashing.ofText(Require.present("name", name), 0), offset);
  }

  /**
   * {@return the hash of an id and an offset} Two offsets under one id never collide.
   *
   * @param id identifies a file, a volume or an object
   * @param offset the position in it, in any unit
   */
  public static long hash(long id, long offset) {
    return Hashing.combine(id, offset);
  }
}
