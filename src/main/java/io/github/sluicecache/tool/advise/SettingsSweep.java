package io.github.sluicecache.tool.advise;

import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.tool.advise.SweepPoint.Kind;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.tool.simulation.SimulationRun;
import io.github.sluicecache.trace.Trace;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tries settings on a trace, at the capacity asked about and at a few around it. */
public final class SettingsSweep {
  static final List<Double> SCALES = List.of(0.25, 0.5, 1.0, 2.0, 4.0);

  private static final List<Double> COMPARED_LOSSES = List.of(0.005, 0.01, 0.02, 0.05);

  /** Where nearly every request hits, half a point is many more misses. */
  private static final List<Double> TIGHTER_LOSSES = List.of(0.001, 0.0);

  private static final int QUARTERS = 4;
  private static final double DAY = 86_400;

  /** Runs tasks, each on one thread and at most some at once, and returns when all have ended. */
  public interface Runner {
    void runAll(List<Runnable> tasks, int atOnce);
  }

  /** How far a sample may be from the whole trace: about two standard errors. */
  record Spread(double hitRatio, double shareOfWrites) {}

  final RecommendationRequest request;
  final TraceSample sampled;
  final LoadedTrace loaded;
  public final Capacity capacity;
  final double seconds;
  final @Nullable Objective objective;
  final List<ProjectedResult> outcomes;

  private final Runner runner;
  private final int atOnce;

  public SettingsSweep(RecommendationRequest request, TraceSample sampled, Runner runner) {
    this.request = request;
    this.sampled = sampled;
    this.runner = runner;
    loaded = sampled.loaded();
    Capacity scaled = loaded.resolve(request.capacity());
    capacity =
        request.capacity().unit() == Capacity.Unit.PERCENT
            ? scaled.times(1 / loaded.sample.rate())
            : request.capacity();
    seconds =
        Double.isNaN(sampled.seconds())
            ? (sampled.requests() + (double) (loaded.trace.length() - loaded.profile().requests()))
                / loaded.sample.rate()
                / request.accessesPerSecond()
            : sampled.seconds();
    if (capacity.unit() == Capacity.Unit.BYTES) {
      // An item that can never be cached says nothing of the ones that can.
      loaded.meanBytesUpTo(capacity.value()).ifPresent(loaded::setMeanBytes);
    }
    atOnce = (int) Math.max(1, Runtime.getRuntime().maxMemory() / 2 / bytesPerRun(loaded, scaled));
    // Work this out before threads share the trace.
    loaded.meanBytes();
    objective = request.objective();
    outcomes =
        inParallel(
            SCALES.stream().flatMap(this::settings).toList(),
            setting -> play(setting, loaded, sampled.requests()));
  }

  /**
   * Returns the most heap that a run at the largest capacity takes, for its cache and its admitter.
   */
  static long bytesPerRun(LoadedTrace loaded, Capacity scaled) {
    double entries =
        SCALES.get(SCALES.size() - 1)
            * scaled.bytes(loaded.meanBytes())
            / (double) loaded.meanBytes();
    double held = Math.min(entries, (double) loaded.profile().footprint());
    return (long) (50e6 + 300 * held + 100 * Math.min(entries / 4, loaded.trace.length()));
  }

  boolean sizesVary() {
    return !loaded.trace.hasUniformSize();
  }

  /** Returns what to try at one capacity: admitting everything, and then the simplest first. */
  private Stream<SweepPoint> settings(double scale) {
    Double loss = request.maxHitLoss();
    var settings = new ArrayList<SweepPoint>();
    settings.add(new SweepPoint(Kind.ALWAYS, null, null, null, scale));
    settings.add(new SweepPoint(Kind.FLOOR, loss, null, null, scale));
    if (request.drive().limitsWrites()) {
      settings.addAll(budgeted(scale));
    } else if (scale == 1) {
      TIGHTER_LOSSES.stream()
          .filter(tighter -> tighter < request.floor())
          .forEach(tighter -> settings.add(new SweepPoint(Kind.FLOOR, tighter, null, null, scale)));
    }
    COMPARED_LOSSES.stream()
        .filter(other -> scale == 1 && other != request.floor())
        .forEach(other -> settings.add(new SweepPoint(Kind.COMPARISON, other, null, null, scale)));
    return settings.stream();
  }

  private List<SweepPoint> budgeted(double scale) {
    var budgets = new EnumMap<Kind, WriteLimit>(Kind.class);
    WriteLimit full = WriteLimit.full(request.drive(), cacheBytes(scale));
    budgets.put(Kind.FULL_BUDGET, full);
    if (request.drive().burst() == null) {
      Trace trace = loaded.trace;
      long largestItem = IntStream.range(0, trace.length()).mapToLong(trace::bytes).max().orElse(0);
      budgets.put(Kind.TIGHT_BUDGET, full.within(seconds, largestItem));
    }
    var settings = new ArrayList<SweepPoint>();
    budgets.forEach(
        (kind, budget) -> {
          settings.add(new SweepPoint(kind, request.maxHitLoss(), null, budget, scale));
          if (request.maxHitLoss() == null && scale == 1) {
            // With writes free, the admitter spends the budget on any hit that it can get.
            settings.add(new SweepPoint(kind, null, 0.0, budget, scale));
          }
        });
    return settings;
  }

  /**
   * Returns the bytes that may be written during the trace, with any burst that the user gave, or
   * NaN.
   */
  private double allowedBytes(double scale) {
    DriveLimits drive = request.drive();
    return drive.limitsWrites()
        ? drive.allowance(cacheBytes(scale)).bytesPerSecond() * seconds
            + Objects.requireNonNullElse(drive.burst(), 0L)
        : Double.NaN;
  }

  private <T> List<ProjectedResult> inParallel(List<T> inputs, Function<T, ProjectedResult> task) {
    var results = new ProjectedResult[inputs.size()];
    runner.runAll(
        IntStream.range(0, results.length)
            .<Runnable>mapToObj(i -> () -> results[i] = task.apply(inputs.get(i)))
            .toList(),
        atOnce);
    return List.of(results);
  }

  /** Scales a count from the sample up to the whole trace. */
  long whole(double count) {
    return Math.round(count / loaded.sample.rate());
  }

  double cacheBytes(double scale) {
    return scale * capacity.bytes(loaded.meanBytes());
  }

  private ProjectedResult play(SweepPoint setting, LoadedTrace sample, double requests) {
    var settings =
        new AdmitterSettings(
            capacity.times(setting.scale()),
            loaded.meanBytes(),
            request.mode(),
            objective,
            setting);
    Capacity cache = sample.resolve(settings.capacity());
    var run =
        new SimulationRun(
            setting.kind() == Kind.ALWAYS ? "without Sluice" : "with Sluice",
            request.eviction(),
            cache,
            settings.cost(),
            SimulationRun.simulation(
                settings.builder(sample.sample).seed(request.seed()),
                request.eviction(),
                cache,
                request.ram(),
                settings.cost(),
                sample,
                request.accessesPerSecond()));
    sample.inParts(run::play);
    run.finish();

    Tally tally = run.tally();
    DriveLimits drive = request.drive();
    double cacheBytes = cacheBytes(setting.scale());
    double written = (double) tally.bytesWritten() / sample.sample.rate();
    double perDay = written / seconds * DAY;
    return new ProjectedResult(
        settings,
        run,
        Math.max(0, 1 - (double) tally.misses() / requests),
        Math.round((double) tally.deviceWrites() / sample.sample.rate()),
        written,
        perDay,
        written / allowedBytes(setting.scale()),
        drive.lifeYears(cacheBytes, perDay),
        perDay * drive.amplification() / drive.size(cacheBytes));
  }

  List<ProjectedResult> at(double scale) {
    return outcomes.stream().filter(outcome -> outcome.setting().scale() == scale).toList();
  }

  /** Judges a sample by how much its four quarters disagree. They may be too small to say. */
  Optional<Spread> spread(ProjectedResult outcome) {
    var builders = Stream.generate(Trace::builder).limit(QUARTERS).toList();
    Trace trace = loaded.trace;
    for (int i = 0; i < trace.length(); i++) {
      builders
          .get(Math.floorMod(Hashing.combine(QUARTERS, trace.key(i)), QUARTERS))
          .add(trace.key(i), trace.operation(i), trace.bytes(i), trace.seconds(i));
    }
    if (builders.stream().anyMatch(quarter -> quarter.length() == 0)) {
      return Optional.empty();
    }
    var rate = new KeySample(loaded.sample.rate() / QUARTERS, 0);
    List<ProjectedResult> quarters =
        inParallel(
            builders,
            quarter ->
                play(
                    outcome.setting(),
                    new LoadedTrace(quarter.build(), rate),
                    sampled.requests() / QUARTERS));
    return Optional.of(
        new Spread(
            deviation(quarters, ProjectedResult::hitRatio),
            deviation(quarters, ProjectedResult::bytesPerDay)
                / Math.max(1, outcome.bytesPerDay())));
  }

  /** The whole has half the deviation of a quarter, so this is two of its standard errors. */
  private static double deviation(
      List<ProjectedResult> quarters, ToDoubleFunction<ProjectedResult> measure) {
    double mean = quarters.stream().mapToDouble(measure).average().orElseThrow();
    return Math.sqrt(
        quarters.stream().mapToDouble(measure).map(value -> (value - mean) * (value - mean)).sum()
            / (QUARTERS - 1));
  }
}
