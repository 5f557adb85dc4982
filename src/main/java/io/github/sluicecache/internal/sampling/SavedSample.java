package io.github.sluicecache.internal.sampling;

import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.internal.util.Require;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The sampled keys, the miniature caches that hold them, and what was learned of the real cache, as
 * sections. Without them, a large cache that restarts often would never see its miniatures fill.
 */
public final class SavedSample {
  /*
   * The sample's section has the capacity, the caches that have filled, the halvings and the rate,
   * and then four words a key, oldest first: its hash, its age, the caches that hold it, and its
   * weight beside a note of the policy's. The section's name lists the caches, in the order of
   * their bits. The lower half of the second word marks those that have filled at this size, and
   * the upper half those that have at any size. An earlier form, without the word "weighted", has
   * no halvings or rate, a smaller unit of weight, and only the candidates' caches.
   *
   * If items expire, the name says "with expiry", and each key has further words with a byte for
   * each cache: how much of the item's lifetime has passed there. Without these, a restart would
   * renew every item, and the baseline would get hits that no real cache could.
   */

  private static final Pattern NAME =
      Pattern.compile("(weighted )?sample (with expiry )?in (bytes|entries) for \\[(.*)]");
  private static final String REAL_CACHE = "real cache at ";

  /** What was learned at one capacity holds at another that is within this factor of it. */
  private static final double SIMILAR = 1.125;

  private static final int MOST_AGE = 0xFF;

  /** One number that the policy keeps for each key. */
  public interface Notes {
    Notes NONE = new Notes() {};

    default int get(int node) {
      return -1;
    }

    default void restore(int node, int note) {}
  }

  private final MiniatureCaches caches;
  private final long entries;
  private final List<String> names;
  private final Notes notes;

  public SavedSample(MiniatureCaches caches, List<String> candidates, Notes notes) {
    this.caches = caches;
    this.entries = caches.capacity.entries();
    this.names = Stream.concat(candidates.stream(), Stream.of("baseline", "enforced")).toList();
    this.notes = notes;
  }

  /** Copies the sections. Only the sampler's player may call this. */
  public List<StateSection> export() {
    RecencyList list = caches.list;
    boolean expires = caches.real.limitsAge();
    LongStream.Builder words =
        LongStream.builder()
            .add(entries)
            .add((long) caches.lru.everFilled() << Integer.SIZE | caches.filled())
            .add(caches.halvings())
            .add(Double.doubleToLongBits(caches.keys.rate()));
    for (int node = list.oldest(); node != RecencyList.END; node = list.after(node)) {
      int holders = caches.lru.holders(node);
      words
          .add(list.hash(node))
          .add(Double.doubleToLongBits(caches.now() - list.seenAt(node)))
          .add(holders & ~caches.expiry.expired(node, holders & ((1 << names.size()) - 1)))
          .add(
              (long) caches.lru.weight(node) << Integer.SIZE
                  | Integer.toUnsignedLong(notes.get(node)));
      if (expires) {
        LongStream.of(packAges(node)).forEach(words);
      }
    }
    String name = "weighted sample " + (expires ? "with expiry in " : "in ") + unit();
    return List.of(
        StateSection.ofDoubles(REAL_CACHE + entries, caches.real.snapshot()),
        StateSection.of(name + " for " + names, words.build().toArray()));
  }

  private long[] packAges(int node) {
    long[] packed = new long[wordsFor(names.size())];
    for (int cache = 0; cache < names.size(); cache++) {
      long age = Math.min(MOST_AGE, caches.expiry.age(node, cache));
      packed[cache / Long.BYTES] |= age << (Byte.SIZE * (cache % Long.BYTES));
    }
    return packed;
  }

  private void unpackAges(int node, long[] packed, int[] sources) {
    for (int cache = 0; cache < sources.length; cache++) {
      int source = Math.max(0, sources[cache]);
      long bits = packed[source / Long.BYTES] >>> (Byte.SIZE * (source % Long.BYTES));
      caches.expiry.setAge(node, cache, (int) bits & MOST_AGE);
    }
  }

  private static int wordsFor(int bytes) {
    return (bytes + Long.BYTES - 1) / Long.BYTES;
  }

  /** Returns whether a section's name is the prefix and a capacity much like the present one. */
  public boolean isAtSimilarCapacity(StateSection saved, String prefix) {
    return saved.name().startsWith(prefix)
        && isSimilar(Long.parseLong(saved.name().substring(prefix.length())));
  }

  private boolean isSimilar(long other) {
    return (double) Math.max(entries, other) <= SIMILAR * (double) Math.min(entries, other);
  }

  private String unit() {
    return caches.capacity.isSizedInBytes() ? "bytes" : "entries";
  }

  /** Takes what it can of a section, before traffic starts. */
  public void restore(StateSection saved) {
    Matcher name = NAME.matcher(saved.name());
    if (isAtSimilarCapacity(saved, REAL_CACHE)) {
      caches.real.restore(saved);
    } else if (name.matches() && name.group(3).equals(unit())) {
      List<String> savedNames = List.of(name.group(4).split(", ", -1));
      int ageWords = name.group(2) == null ? 0 : wordsFor(savedNames.size());
      restoreKeys(saved, name.group(1) != null, ageWords, sources(savedNames));
    }
  }

  /**
   * Returns each cache's bit in the saved masks. A cache that was not saved copies a likely one.
   */
  private int[] sources(List<String> saved) {
    int fallback = Math.max(saved.indexOf("enforced"), saved.indexOf("always"));
    return names.stream().mapToInt(saved::indexOf).map(bit -> bit < 0 ? fallback : bit).toArray();
  }

  private static int translate(long mask, int[] sources) {
    int translated = 0;
    for (int cache = 0; cache < sources.length; cache++) {
      translated |= sources[cache] < 0 ? 0 : (int) (mask >>> sources[cache] & 1) << cache;
    }
    return translated;
  }

  /** Takes the keys that are still in the sample, at a time of zero. */
  private void restoreKeys(StateSection saved, boolean weighted, int ageWords, int[] sources) {
    long savedEntries = saved.next();
    boolean similar = isSimilar(savedEntries);
    long filled = saved.next();
    if (weighted) {
      caches.setHalvings(
          (int) Require.inRange("halvings", saved.next(), 0, MiniatureCaches.MOST_HALVINGS));
    }
    double savedRate = weighted ? saved.nextDouble() : 1;
    int weightScale =
        weighted ? 1 : MiniatureCaches.UNIT / (caches.capacity.isSizedInBytes() ? 1024 : 1);
    long[] ages = new long[ageWords];
    while (saved.remaining() > 0) {
      long hash = saved.next();
      double age = saved.nextDouble() * (double) savedEntries / (double) entries;
      int holders = translate(saved.next(), sources);
      long details = saved.next();
      Arrays.setAll(ages, word -> saved.next());
      boolean sampledForItsSize = similar && Hashing.uniform(hash) >= savedRate;
      if (sampledForItsSize || caches.keys.contains(hash, 0)) {
        int node = caches.add(hash, -age);
        caches.lru.weigh(node, (int) (details >>> Integer.SIZE) * weightScale);
        // The estimator's own caches start empty, as the real one may have lost anything meanwhile.
        caches.lru.add(node, holders);
        if (similar) {
          notes.restore(node, (int) details);
        }
        if (similar && ageWords > 0) {
          unpackAges(node, ages, sources);
        }
      }
    }
    // A smaller cache samples more keys, which its miniatures must take from the real cache's hits.
    caches.lru.setFilled(
        similar ? translate(filled, sources) : 0,
        similar || entries > savedEntries
            ? translate(filled | filled >>> Integer.SIZE, sources)
            : 0);
    caches.lru.skipToColdest();
    doubtContents();
  }

  /** Only the newest keys can show a flush. On a loop, a sound cache misses the others in a row. */
  private void doubtContents() {
    caches.real.doubtContents();
    RecencyList list = caches.list;
    int older = list.length() - list.spare() - caches.entries() / 2;
    for (int node = list.oldest(); node != RecencyList.END; node = list.after(node)) {
      if (--older < 0) {
        caches.real.usedBeforeRestart(node);
      }
    }
  }
}
