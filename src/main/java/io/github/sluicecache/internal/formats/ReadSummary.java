package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.TraceClock;
import io.github.sluicecache.trace.Operation;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Passes a file's accesses on, and tells afterwards what they came to. Not thread-safe. */
final class ReadSummary implements AccessConsumer {
  /** How far to look for a key that repeats. */
  private static final int MOST_KEYS = 1 << 20;

  private static final int MOST_REASONS = 8;

  private final AccessConsumer sink;
  private final TraceClock clock = new TraceClock(1);
  private final Map<String, Long> leftOut = new LinkedHashMap<>();
  private @Nullable LongOpenHashSet seen = new LongOpenHashSet();
  private long accesses;
  private long writes;
  private long deletes;
  private long untimed;
  private long firstKey;
  private boolean oneKey = true;
  private boolean repeats;
  private long unsized;

  ReadSummary(AccessConsumer sink) {
    this.sink = sink;
  }

  @Override
  public boolean accept(long key, Operation operation, long bytes, double seconds) {
    firstKey = accesses++ == 0 ? key : firstKey;
    oneKey &= key == firstKey;
    unsized += bytes == 0 && operation != Operation.DELETE ? 1 : 0;
    writes += operation == Operation.WRITE ? 1 : 0;
    deletes += operation == Operation.DELETE ? 1 : 0;
    untimed += Double.isNaN(seconds) ? 1 : 0;
    clock.advance(seconds);
    if (seen != null) {
      repeats = !seen.add(key);
      seen = repeats || seen.size() == MOST_KEYS ? null : seen;
    }
    return sink.accept(key, operation, bytes, seconds);
  }

  void leaveOut(String reason) {
    leftOut.merge(
        leftOut.size() < MOST_REASONS || leftOut.containsKey(reason) ? reason : "others",
        1L,
        Long::sum);
  }

  boolean isEmpty() {
    return accesses == 0;
  }

  String leftOut() {
    return leftOut.isEmpty()
        ? ""
        : leftOut.entrySet().stream()
            .map(entry -> String.format(Locale.ROOT, "%,d %s", entry.getValue(), entry.getKey()))
            .collect(Collectors.joining(", ", "; left out: ", ""));
  }

  void report(Consumer<String> notes) {
    notes.accept(
        String.format(
            Locale.ROOT,
            "read %,d reads, %,d writes and %,d deletes, %s%s",
            accesses - writes - deletes,
            writes,
            deletes,
            untimed > 0
                ? "with no usable times"
                : "spanning " + Units.formatSeconds(clock.seconds()),
            leftOut()));
    if (!repeats && accesses > 3) {
      notes.accept(
          "warning: no key repeats"
              + (accesses > MOST_KEYS ? " in the first million accesses" : "")
              + ", so no cache could hit there. Check that the key is the right column");
    } else if (oneKey && accesses > 3) {
      notes.accept("warning: every access is to one key. Check that the key is the right column");
    }
    if (unsized == accesses - deletes) {
      notes.accept(
          "warning: every size is 0 or missing, so figures in bytes mean nothing. Pass"
              + " --size-column none, with a typical size as --page-size");
    } else if (unsized > 0) {
      notes.accept(
          String.format(
              Locale.ROOT,
              "%,d requests have a size of 0 or none. A cache of bytes stores nothing when one of"
                  + " them misses",
              unsized));
    }
  }
}
