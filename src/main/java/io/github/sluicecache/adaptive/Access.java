package io.github.sluicecache.adaptive;

/** One event on a sampled key, on its way from a request thread to a model. Reused. */
public final class Access {
  /** What happened in the real cache. */
  public enum Kind {
    HIT,
    MISS,
    /** It was told to insert or update the item. */
    WRITTEN,
    /** It has no copy, through a refused update or a failed write. */
    DROPPED,
    /** The item was deleted, so no cache of any kind has a copy. */
    DELETED
  }

  public Kind kind = Kind.MISS;
  public long hash;
  public long bytes;

  /** The {@link AccessClass} of a request, whose lowest bit says that it is a write. */
  int accessClass;

  double now;

  Access set(Kind kind, long hash, int accessClass, long bytes, double now) {
    this.kind = kind;
    this.hash = hash;
    this.accessClass = accessClass;
    this.bytes = bytes;
    this.now = now;
    return this;
  }

  public boolean isRequest() {
    return kind == Kind.HIT || kind == Kind.MISS;
  }

  public boolean isWrite() {
    return AccessClass.isWrite(accessClass);
  }
}
