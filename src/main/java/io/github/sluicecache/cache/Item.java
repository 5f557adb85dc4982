package io.github.sluicecache.cache;

import io.github.sluicecache.Advice;
import org.jspecify.annotations.Nullable;

/** A value in RAM or on its way to the store, with the version of its key that it belongs to. */
final class Item<V> {
  final KeyRecord<V> record;
  final long version;
  final V value;
  final long bytes;
  final long deadline;

  /** Whether RAM has served it. */
  boolean used;

  /** What the admitter made of its read, or null if the store has it already. Guarded by this. */
  @Nullable Advice advice;

  /** Whether it came by a write, of which the admitter has yet to hear. Guarded by this. */
  boolean unreported;

  Item(KeyRecord<V> record, long version, V value, long bytes, long deadline) {
    this.record = record;
    this.version = version;
    this.value = value;
    this.bytes = bytes;
    this.deadline = deadline;
  }

  long hash() {
    return record.key.hash;
  }

  boolean isCurrent(Expiry<V> expiry) {
    return record.isAt(version) && expiry.isLive(value, deadline);
  }
}
