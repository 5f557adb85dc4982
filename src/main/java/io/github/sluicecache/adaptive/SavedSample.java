package io.github.sluicecache.adaptive;

import io.github.sluicecache.support.Section;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/**
 * The sampled keys and the model caches that hold them, as a section. Without it, a large cache
 * that restarts often would never see its models fill, and so never tell its candidates apart.
 */
final class SavedSample {
  private SavedSample() {}

  /** The capacity and the caches that have filled, then four words a key, oldest first. */
  static Section export(
      String name, long entries, MiniatureCaches model, ReuseRates rates, double now) {
    RecencyList list = model.list;
    LongStream.Builder words = LongStream.builder().add(entries).add(model.caches.filled());
    for (int node = list.oldest(); node != RecencyList.END; node = list.after(node)) {
      words
          .add(list.hash(node))
          .add(Double.doubleToLongBits(now - list.seenAt(node)))
          .add(model.caches.holders(node))
          .add(
              (long) model.caches.weight(node) << Integer.SIZE
                  | Integer.toUnsignedLong(rates.cell(node)));
    }
    return Section.of(name, words.build().toArray());
  }

  /** Takes the keys that are still in the sample, at a time of zero. */
  static void restore(
      Section saved, long entries, LongPredicate sampled, MiniatureCaches model, ReuseRates rates) {
    long savedEntries = saved.next();
    long filled = saved.next();
    while (saved.remaining() > 0) {
      long hash = saved.next();
      double age = saved.nextDouble() * (double) savedEntries / (double) entries;
      long holders = saved.next();
      long details = saved.next();
      if (sampled.test(hash)) {
        int node = model.adopt(hash, -age, (int) (details >>> Integer.SIZE), holders);
        if (savedEntries == entries) {
          rates.resume(node, (int) details);
        }
      }
    }
    model.caches.resume(savedEntries == entries ? filled & model.everyone : 0);
  }
}
