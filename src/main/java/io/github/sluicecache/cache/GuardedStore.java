package io.github.sluicecache.cache;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.support.Logs;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Orders the changes to each key of a store, so that no value outlives a later write. */
final class GuardedStore<K, V> {

  /*
   * Three things keep a stale value from being served. A value that was obtained earlier is stored
   * only while its Ticket stands. Changes to one key take Turns, and a change that will not wait
   * overrules the one under way. What the store failed to remove loses its Trust. A read takes no
   * lock and waits for nothing.
   */

  final CacheStore<K, V> store;
  final Lifetimes<V> lifetimes;
  final Faults faults;
  final Trust<K> trust;
  final Turns turns;

  /** Marks a key that may be in the store although a read of it has returned null. */
  final Stamps arrivals = new Stamps();

  /** Weak, because the RAM cache above a lower tier can drop an item without a word. */
  private final WeakValueMap<Ticket> tickets = new WeakValueMap<>();

  private final Runnable onCleared;
  private final AtomicBoolean warnedOfClear = new AtomicBoolean();

  GuardedStore(
      CacheStore<K, V> store,
      Lifetimes<V> lifetimes,
      Faults faults,
      LongSupplier capacity,
      Runnable onCleared) {
    this.onCleared = onCleared;
    this.store = store;
    this.lifetimes = lifetimes;
    this.faults = faults;
    this.trust = new Trust<>(lifetimes.fixed() != null, capacity);
    this.turns = new Turns(trust);
  }

  /** Returns the stored value if it is fit to serve. */
  @Nullable Dated<V> read(K key, Object id) {
    long deadline = turns.isOverruled(id) ? Dated.ALREADY : trust.deadline(id);
    if (!lifetimes.hasPassed(deadline)) {
      V value;
      try {
        value = store.get(key);
      } catch (RuntimeException e) {
        faults.readFailed();
        faults.raise(e);
        arrivals.mark(id);
        return null;
      }
      if (value == null) {
        return null;
      }
      Dated<V> item = lifetimes.resume(value, deadline);
      if (!lifetimes.hasPassed(item.deadline())) {
        return item;
      }
    }
    arrivals.mark(id);
    return null;
  }

  /** Returns a ticket, to be taken before the value is obtained and released after its last use. */
  Ticket reserve(Object id) {
    return requireNonNull(
        tickets.update(
            id,
            ticket -> {
              if (ticket == null || !ticket.stands()) {
                return new Ticket(id, trust);
              }
              ticket.holders++;
              return ticket;
            }));
  }

  /** Adds a holder to a ticket that the caller holds. */
  Ticket share(Ticket ticket) {
    tickets.update(
        ticket.id,
        current -> {
          ticket.holders++;
          return current;
        });
    return ticket;
  }

  void release(Ticket ticket) {
    tickets.update(
        ticket.id,
        current -> --ticket.holders == 0 && ticket.equals(current) ? tear(ticket) : current);
  }

  /** Forgets the tickets of items that have been garbage collected. */
  void expunge() {
    tickets.expunge();
  }

  private static @Nullable Ticket tear(@Nullable Ticket ticket) {
    if (ticket != null) {
      ticket.tear();
    }
    return null;
  }

  /** Changes a key in its turn. A thread that cannot wait drops the key instead, and gets false. */
  boolean change(K key, Object id, Consumer<Change<K, V>> body) {
    tickets.update(id, GuardedStore::tear);
    Turns.Turn turn = turns.take(id);
    if (turn == null) {
      faults.raise(drop(key, id, /* replaced= */ false).finish(Change::remove));
      return false;
    }
    try {
      faults.raise(run(key, id, turn, body));
      return true;
    } finally {
      tickets.update(id, GuardedStore::tear);
    }
  }

  /**
   * Changes a key unless another thread is changing it, and returns the store's failure or null.
   */
  @Nullable RuntimeException changeIfFree(K key, Object id, Consumer<Change<K, V>> body) {
    Turns.Turn turn = turns.tryTake(id);
    return turn == null ? null : run(key, id, turn, body);
  }

  /** A key that already reads as absent, and has yet to be removed from the store. */
  final class Drop {
    private final K key;
    private final Object id;
    private Turns.@Nullable Turn turn;
    private @Nullable Ticket successor;

    private Drop(K key, Object id) {
      this.key = key;
      this.id = id;
    }

    /** Returns the ticket of the value that replaces the dropped one. */
    Ticket successor() {
      return requireNonNull(successor);
    }

    /** Makes the removal, unless it falls to another thread, and returns its failure or null. */
    @Nullable RuntimeException finish(Consumer<Change<K, V>> removal) {
      return turn == null ? null : run(key, id, turn, removal);
    }
  }

  /** Makes the key read as absent, without waiting or calling the store. Finish what it returns. */
  Drop drop(K key, Object id, boolean replaced) {
    var drop = new Drop(key, id);
    // In one step, so that no reader can take a ticket and then find the old value.
    tickets.update(
        id,
        ticket -> {
          tear(ticket);
          drop.turn = turns.overrule(id);
          drop.successor = replaced ? new Ticket(id, trust) : null;
          return drop.successor;
        });
    return drop;
  }

  /** Makes every key read as absent, and returns the store's failure to clear itself, or null. */
  @Nullable RuntimeException invalidateAll() {
    Trust.Era<K> era = trust.invalidateAll();
    onCleared.run();
    return clear(era);
  }

  private @Nullable RuntimeException clear(Trust.Era<K> era) {
    try {
      store.clear();
      trust.cleared(era);
    } catch (UnsupportedOperationException e) {
      if (warnedOfClear.compareAndSet(false, true)) {
        Logs.warn(
            CacheStore.class,
            store.getClass().getName()
                + " has no clear(), so it still holds stale values. They are not served, but would"
                + " be after a restart. Implement CacheStore.clear().",
            null);
      }
    } catch (RuntimeException e) {
      faults.writeFailed();
      return e;
    }
    return null;
  }

  private @Nullable RuntimeException run(
      K key, Object id, Turns.Turn turn, Consumer<Change<K, V>> body) {
    var change = new Change<>(this, key, id, turn);
    RuntimeException failure = change.run(body);
    if (change.succeeded()) {
      repair();
    }
    return failure;
  }

  /**
   * Does a little of what failed earlier, now that the store works, so a restart finds it clean.
   */
  private void repair() {
    Trust.Era<K> era = trust.nextClearing();
    if (era != null) {
      faults.hide(clear(era));
    }
    K key = trust.nextRetry();
    if (key != null) {
      Object id = Identity.of(key);
      Turns.Turn turn = turns.tryTake(id);
      if (turn != null) {
        faults.hide(
            new Change<>(this, key, id, turn)
                .run(
                    change -> {
                      if (trust.isSuspect(id)) {
                        change.remove();
                      }
                    }));
      }
    }
  }
}
