package io.github.sluicecache.advice;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.support.Hashing;
import io.github.sluicecache.support.KeySample;
import io.github.sluicecache.support.Names;
import io.github.sluicecache.trace.Trace;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tries settings on a trace, at the capacity asked about and at a few around it. */
public final class Study {
  static final List<Double> SCALES = List.of(0.25, 0.5, 1.0, 2.0, 4.0);

  private static final List<Double> PENALTIES = List.of(0.0, 0.1, 0.25, 0.5, 1.0, 2.0);
  private static final List<Double> FEWER_PENALTIES = List.of(0.1, 0.5, 2.0);
  private static final int QUARTERS = 4;
  private static final double DAY = 86_400;

  /** Runs tasks, each on one thread and at most some at once, and returns when all have ended. */
  public interface Runner {
    void runAll(List<Runnable> tasks, int atOnce);
  }

  /** How far a sample may be from the whole trace: about two standard errors. */
  record Spread(double hitRatio, double shareOfWrites) {}

  final Question question;
  final Evidence evidence;
  final LoadedTrace loaded;
  final Capacity capacity;
  final double seconds;
  final List<Outcome> outcomes;

  private final Runner runner;
  private final int atOnce;

  public Study(Question question, Evidence evidence, Runner runner) {
    this.question = question;
    this.evidence = evidence;
    this.runner = runner;
    loaded = evidence.loaded();
    Capacity scaled = loaded.resolve(question.capacity());
    capacity =
        question.capacity().unit() == Capacity.Unit.PERCENT
            ? scaled.times(1 / loaded.sample.rate())
            : question.capacity();
    seconds =
        Double.isNaN(evidence.seconds())
            ? evidence.requests() / loaded.sample.rate() / question.accessesPerSecond()
            : evidence.seconds();
    atOnce = (int) Math.max(1, Runtime.getRuntime().maxMemory() / 2 / bytesPerRun(loaded, scaled));
    loaded.meanBytes();
    outcomes =
        inParallel(
            SCALES.stream().flatMap(Study::settings).toList(),
            setting -> play(setting, loaded, evidence.requests()));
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

  private static Stream<Setting> settings(double scale) {
    return Stream.of(
            Stream.of(new Setting(Setting.Kind.ALWAYS, 0, scale)),
            (scale == 1 ? PENALTIES : List.of(0.1))
                .stream().map(penalty -> new Setting(Setting.Kind.ADAPTIVE, penalty, scale)),
            (scale == 1 ? PENALTIES : FEWER_PENALTIES)
                .stream().map(penalty -> new Setting(Setting.Kind.ADAPTIVE_CAPPED, penalty, scale)))
        .flatMap(settings -> settings);
  }

  private <T> List<Outcome> inParallel(List<T> inputs, Function<T, Outcome> task) {
    var results = new Outcome[inputs.size()];
    runner.runAll(
        IntStream.range(0, results.length)
            .<Runnable>mapToObj(i -> () -> results[i] = task.apply(inputs.get(i)))
            .toList(),
        atOnce);
    return List.of(results);
  }

  double cacheBytes(double scale) {
    return scale * capacity.bytes(loaded.meanBytes());
  }

  private Outcome play(Setting setting, LoadedTrace sample, double requests) {
    double rate = sample.sample.rate();
    double cacheBytes = cacheBytes(setting.scale());
    Drive drive = question.drive();
    double allowed = drive.allowance(cacheBytes).bytesPerSecond() * seconds * rate;
    AdmitterBuilder admitter = Admitter.builder().seed(question.seed());
    switch (setting.kind()) {
      case ALWAYS -> admitter.policy(Policy.always());
      // A trace is shorter than most budgets' periods, so hold it to its own share of the budget.
      case ADAPTIVE_CAPPED ->
          admitter.writeBudget(
              (long) (0.9 * allowed),
              Duration.ofNanos((long) Math.ceil(1e9 * seconds)),
              (long) (0.1 * allowed));
      case ADAPTIVE -> {}
    }
    Capacity whole = capacity.times(setting.scale());
    Capacity cache = sample.resolve(whole);
    CostModel cost = CostModel.of(question.mode(), setting.penalty());
    // Without times, the sample's accesses are spread over the whole trace's span.
    double pace = sample.trace.length() / seconds / rate;
    var run =
        new Run(
            Names.of(setting.kind()),
            question.eviction(),
            cache,
            cost,
            Run.simulation(
                admitter, question.eviction(), cache, question.ram(), cost, sample, pace));
    sample.inParts(run::play);
    run.finish();

    Tally tally = run.tally();
    double perDay = (double) tally.bytesWritten() / rate / seconds * DAY;
    return new Outcome(
        setting,
        run,
        whole,
        Math.max(0, 1 - (double) tally.misses() / requests),
        Math.round((double) tally.deviceWrites() / rate),
        perDay,
        (double) tally.bytesWritten() / allowed,
        drive.lifeYears(cacheBytes, perDay),
        perDay * drive.amplification() / drive.size(cacheBytes));
  }

  List<Outcome> at(double scale) {
    return outcomes.stream().filter(outcome -> outcome.setting().scale() == scale).toList();
  }

  /** Judges a sample by how much its four quarters disagree. They may be too small to say. */
  Optional<Spread> spread(Outcome outcome) {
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
    List<Outcome> quarters =
        inParallel(
            builders,
            quarter ->
                play(
                    outcome.setting(),
                    new LoadedTrace(quarter.build(), rate),
                    evidence.requests() / QUARTERS));
    return Optional.of(
        new Spread(
            deviation(quarters, Outcome::hitRatio),
            deviation(quarters, Outcome::bytesPerDay) / Math.max(1, outcome.bytesPerDay())));
  }

  /** The whole has half the deviation of a quarter, so this is two of its standard errors. */
  private static double deviation(List<Outcome> quarters, ToDoubleFunction<Outcome> measure) {
    double mean = quarters.stream().mapToDouble(measure).average().orElseThrow();
    return Math.sqrt(
        quarters.stream().mapToDouble(measure).map(value -> (value - mean) * (value - mean)).sum()
            / (QUARTERS - 1));
  }
}
