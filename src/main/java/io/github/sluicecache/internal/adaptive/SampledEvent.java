package io.github.sluicecache.internal.adaptive;

/** Something that happened to a sampled key, on its way from a request thread. Reused. */
public final class SampledEvent {
  /** What happened. */
  public enum Kind {
    HIT,
    MISS,
    /** The last word on the insert of an earlier miss. */
    SETTLED,
    /** The caller inserts the item, as it would under any policy. */
    FORCED,
    /** The write did not happen, and would not have under any policy. */
    CANCELLED,
    DELETED
  }

  Kind kind = Kind.HIT;
  long hash;
  int accessClass;
  long bytes;

  /** The {@code Decision} of the policy and the write filter. */
  int advice;

  /** Whether the real cache has the item afterwards, or is expected to. */
  boolean cached;

  void set(Kind kind, long hash, int accessClass, long bytes, int advice, boolean cached) {
    this.kind = kind;
    this.hash = hash;
    this.accessClass = accessClass;
    this.bytes = SampledKeys.rounded(bytes);
    this.advice = advice;
    this.cached = cached;
  }

  boolean isWrite() {
    return AccessClass.isWrite(accessClass);
  }
}
