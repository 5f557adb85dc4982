package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The right to cache a value, taken before the value is obtained. A write or an invalidation of the
 * key revokes it, so no value outlives a later change.
 */
final class FillLeases {
  /** One key's lease, which everyone who obtains its present value shares. */
  final class Lease {
    private final StoreKey<?> key;
    private final long issuedIn = generation.get();
    private volatile boolean revoked;

    /** Guarded by the key's entry in the map. */
    private int holders = 1;

    private Lease(StoreKey<?> key) {
      this.key = key;
    }

    boolean isValid() {
      return !revoked && issuedIn == generation.get();
    }

    /** Adds a holder to a lease that the caller holds. */
    Lease share() {
      update(
          key,
          current -> {
            holders++;
            return current;
          });
      return this;
    }

    void release() {
      update(key, current -> --holders == 0 && equals(current) ? revoked(current) : current);
    }
  }

  /**
   * Weak, because the RAM cache above a lower tier can drop an item without a word, and a load may
   * never end.
   */
  private static final class Link extends WeakReference<Lease> {
    final StoreKey<?> key;

    Link(Lease lease, ReferenceQueue<Lease> queue) {
      super(lease, queue);
      this.key = lease.key;
    }
  }

  private final ConcurrentMap<StoreKey<?>, Link> links = new ConcurrentHashMap<>();
  private final ReferenceQueue<Lease> collected = new ReferenceQueue<>();
  private final AtomicLong generation = new AtomicLong();

  /** Returns a lease, to be released after the last use of its value. */
  Lease acquire(StoreKey<?> key) {
    return requireNonNull(
        update(
            key,
            lease -> {
              if (lease == null || !lease.isValid()) {
                return new Lease(key);
              }
              lease.holders++;
              return lease;
            }));
  }

  void revoke(StoreKey<?> key) {
    update(key, FillLeases::revoked);
  }

  /**
   * Revokes the key's lease, runs a quick step, and returns the next lease, with none given out
   * between.
   */
  Lease replace(StoreKey<?> key, Runnable step) {
    return requireNonNull(
        update(
            key,
            lease -> {
              revoked(lease);
              step.run();
              return new Lease(key);
            }));
  }

  void revokeAll() {
    generation.incrementAndGet();
  }

  private static @Nullable Lease revoked(@Nullable Lease lease) {
    if (lease != null) {
      lease.revoked = true;
    }
    return null;
  }

  /** Forgets the leases of items that have been garbage collected. */
  void expunge() {
    for (Reference<?> link; (link = collected.poll()) != null; ) {
      links.remove(((Link) link).key, link);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Lease update(
      StoreKey<?> key, Function<@Nullable Lease, @Nullable Lease> change) {
    expunge();
    // A new lease needs a strong reference until the caller has it.
    var result = new AtomicReference<Lease>();
    links.compute(
        key,
        (unused, link) -> {
          Lease before = link == null ? null : link.get();
          Lease after = change.apply(before);
          result.setPlain(after);
          return after == null ? null : after == before ? link : new Link(after, collected);
        });
    return result.getPlain();
  }
}
