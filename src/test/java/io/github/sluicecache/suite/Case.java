package io.github.sluicecache.suite;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.LongAdmitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.Shared;
import io.github.sluicecache.Testbed;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A trace and the capacity of its cache, in entries or in bytes. */
public record Case(String name, Trace trace, long capacity, boolean inBytes) {
  /** The public traces. Those after the sixteenth came later, and some figures leave them out. */
  public static final List<String> TRACES =
      List.of(
          "cloudphysics.csv.xz",
          "msr-web0.csv.xz",
          "msn-fs.disksim.xz",
          "financial1.disksim.xz",
          "arc-oltp.lis.xz",
          "arc-p3.lis.xz",
          "w106.txt.xz",
          "orm-night.txt.xz",
          "web07.txt.xz",
          "multi2.txt.gz",
          "pcmark.disksim.xz",
          "diskmon.disksim.xz",
          "arc-p6.lis.xz",
          "sprite.txt.gz",
          "pixel-pubg.csv.xz",
          "pixel-cod.csv.xz",
          "desktop.csv.xz",
          "ucare-hour.csv.xz",
          "daac.csv.xz",
          "corda.csv.xz");

  /** The traces that are short enough for every run of the tests. */
  public static final List<String> SHORT_TRACES =
      List.of(
          "web07.txt.xz", "multi2.txt.gz", "sprite.txt.gz", "ucare-hour.csv.xz", "corda.csv.xz");

  private static final int LONGEST = 1_000_000;

  /**
   * An admitter beside admitting everything.
   *
   * @param gain the change in the hit ratio, in points
   * @param byteGain the change in the byte hit ratio
   * @param share the bytes written over those of admitting everything
   */
  public record Result(Case subject, double gain, double byteGain, double share) {}

  /** Returns the start of each trace, at 1%, 5% and 20% of its keys. */
  public static List<Case> of(List<String> traces) {
    return traces.stream()
        .flatMap(
            name -> {
              Trace whole = Shared.trace(name);
              Trace start = whole.slice(0, Math.min(LONGEST, whole.length()));
              return sizes(name, start, Profile.of(start).footprint(), /* inBytes= */ false);
            })
        .toList();
  }

  /** Returns the traces whose items differ in size, as reads of each key's first size. */
  public static List<Case> sized() {
    return Shared.sizedTraces().stream()
        .flatMap(
            name -> {
              Trace reads = asReads(Shared.trace(name));
              return sizes(name, reads, Profile.of(reads).footprintBytes(), /* inBytes= */ true);
            })
        .toList();
  }

  public static Trace asReads(Trace given) {
    var sizes = new Long2LongOpenHashMap();
    Trace.Builder reads = Trace.builder();
    for (int i = 0; i < given.length(); i++) {
      sizes.putIfAbsent(given.key(i), Math.max(1, given.bytes(i)));
      reads.add(given.key(i), Operation.READ, sizes.get(given.key(i)));
    }
    return reads.build();
  }

  private static Stream<Case> sizes(String name, Trace trace, long footprint, boolean inBytes) {
    return Stream.of(100, 20, 5)
        .map(part -> new Case(name.replaceFirst("\\..*", ""), trace, footprint / part, inBytes));
  }

  public static List<Case> synthetic(int entries, int requests) {
    return Stream.of(Shape.values())
        .map(shape -> new Case(shape.name(), shape.generate(entries, requests), entries, false))
        .toList();
  }

  /** Returns a builder with nothing set but the capacity. */
  public AdmitterBuilder builder() {
    return inBytes
        ? Admitter.builder().capacityBytes(capacity)
        : Admitter.builder().capacity(capacity);
  }

  public Tally play(CacheKind kind, LongAdmitter admitter) {
    return inBytes ? Testbed.ofBytes(capacity).play(admitter, trace) : kind.play(admitter, trace);
  }

  public Tally admittingEverything(CacheKind kind) {
    return play(kind, builder().policy(Policy.always()).buildLong());
  }

  /** Returns the mean result of the given settings over some seeds. */
  public Result compare(CacheKind kind, AdmitterBuilder settings, int seeds) {
    Tally always = admittingEverything(kind);
    double gain = 0;
    double byteGain = 0;
    double share = 0;
    for (long seed : LongStream.rangeClosed(1, seeds).toArray()) {
      Tally ours = play(kind, settings.seed(seed).buildLong());
      gain += 100 * (ours.hitRatio() - always.hitRatio());
      byteGain += 100 * (ours.byteHitRatio() - always.byteHitRatio());
      share += (double) ours.bytesWritten() / (double) always.bytesWritten();
    }
    return new Result(this, gain / seeds, byteGain / seeds, share / seeds);
  }

  /** Returns each case's result with only its capacity set. */
  public static List<Result> compareAll(List<Case> cases, CacheKind kind, int seeds) {
    return cases.parallelStream().map(each -> each.compare(kind, each.builder(), seeds)).toList();
  }

  @Override
  public String toString() {
    return name + " at " + capacity;
  }
}
