package io.github.sluicecache;

import io.github.sluicecache.internal.formats.Workload;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.util.HashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Small traces for tests. */
public final class Traces {
  private Traces() {}

  /** Parses a word in which a small letter reads a key, its capital writes it, and -x deletes x. */
  public static Trace of(String word) {
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < word.length(); i++) {
      boolean delete = word.charAt(i) == '-';
      char letter = word.charAt(delete ? ++i : i);
      trace.add(
          Character.toLowerCase(letter),
          delete
              ? Operation.DELETE
              : Character.isUpperCase(letter) ? Operation.WRITE : Operation.READ);
    }
    return trace.build();
  }

  public static Trace synthetic(String description) {
    return Workload.parse(description).toTrace();
  }

  /** Returns reads, writes and a few deletes, where each key has one size of up to maxBytes. */
  public static Trace random(SplittableRandom random, int length, int keys, int maxBytes) {
    int[] sizes = random.ints(keys, 1, maxBytes + 1).toArray();
    double writes = random.nextInt(3) * 0.3;
    Trace.Builder trace = Trace.builder();
    for (int i = 0; i < length; i++) {
      int key = Math.min(random.nextInt(keys), random.nextInt(2 * keys));
      trace.add(
          key,
          random.nextInt(40) == 0
              ? Operation.DELETE
              : random.nextDouble() < writes ? Operation.WRITE : Operation.READ,
          sizes[key]);
    }
    return trace.build();
  }

  /** Returns each access as text, with keys renumbered in order of first sight. */
  public static List<String> describe(Trace trace) {
    var numbers = new HashMap<Long, Integer>();
    return IntStream.range(0, trace.length())
        .mapToObj(
            i ->
                numbers.computeIfAbsent(trace.key(i), key -> numbers.size())
                    + " "
                    + trace.operation(i)
                    + " "
                    + trace.bytes(i))
        .toList();
  }
}
