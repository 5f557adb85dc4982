package io.github.sluicecache;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.CostModel;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.simulator.Simulation;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The public traces and reference results in {@code ../shared}. */
public final class Shared {
  private static final Path ROOT = Path.of("..", "shared");
  private static final Map<String, Trace> TRACES = new ConcurrentHashMap<>();

  /** One of the suite's 30 pairs of a trace and a capacity. */
  public record Case(String name, long capacity) {
    public Trace trace() {
      return Shared.trace(name);
    }

    public Tally play(AdmitterBuilder admitter, Eviction eviction, double penalty) {
      return Simulation.ofEntries(
              admitter, eviction, capacity, CostModel.of(CostMode.WRITE_BACK, penalty))
          .play(trace());
    }
  }

  /** A row of a reference file. */
  public record Row(Map<String, String> cells) {
    public String text(String column) {
      return cells.get(column);
    }

    public long count(String column) {
      return Long.parseLong(text(column));
    }

    public double number(String column) {
      return Double.parseDouble(text(column));
    }

    public Case toCase() {
      return new Case(text("trace"), count("capacity"));
    }
  }

  private Shared() {}

  /** Skips the calling test where the material is absent, or fails it in CI. */
  public static Path path(String name) {
    if (!Files.isDirectory(ROOT)) {
      System.err.println("Skipped: this test needs ../shared/" + name);
      assumeTrue(false, "../shared is absent");
    }
    return ROOT.resolve(name);
  }

  public static Trace trace(String name) {
    Path file = path("traces/" + name);
    return TRACES.computeIfAbsent(
        name,
        unused -> {
          try {
            return new TraceFileReader(ReaderOptions.DEFAULT, note -> {}).load(file);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  public static List<Row> reference(String name) {
    try {
      List<String> lines = Files.readAllLines(path("reference/" + name));
      String[] header = lines.get(0).split(",", -1);
      return lines.stream()
          .skip(1)
          .map(
              line -> {
                String[] cells = line.split(",", -1);
                return new Row(
                    IntStream.range(0, header.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> header[i], i -> cells[i])));
              })
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static List<Case> cases() {
    return reference("baselines.csv").stream().map(Row::toCase).distinct().toList();
  }

  /** Returns the fixed policies' results on the suite, and then on the second set. */
  public static List<Row> baselines() {
    return Stream.concat(
            reference("baselines.csv").stream(), reference("baselines-second.csv").stream())
        .toList();
  }

  public static List<Case> allCases() {
    return baselines().stream().map(Row::toCase).distinct().toList();
  }

  /** Returns the 42 cases that have reference results, and six on the two phone traces. */
  public static List<Case> fortyEightCases() {
    return Stream.concat(
            allCases().stream(),
            Stream.of("pixel-pubg.csv.xz", "pixel-cod.csv.xz")
                .flatMap(
                    name -> {
                      long footprint = Profile.of(trace(name)).footprint();
                      return Stream.of(100, 20, 5).map(part -> new Case(name, footprint / part));
                    }))
        .toList();
  }

  /** Returns the names of the traces whose items differ in size. */
  public static List<String> sizedTraces() {
    return List.of(
        "sundog.csv.xz",
        "raith.csv.xz",
        "tencent-1326.tr.xz",
        "tencent-3300.tr.xz",
        "tencent-6579.tr.xz",
        "adaptsize.tr.xz",
        "cloudphysics.oracleGeneral.bin.zst");
  }

  public static List<Policy> fixedPolicies() {
    return List.of(
        Policy.always(),
        Policy.fomo(),
        Policy.anx(),
        Policy.larc(),
        Policy.marc(),
        Policy.rejectFirst());
  }

  public static Policy policy(String name) {
    return policies().stream()
        .filter(policy -> policy.toString().equals(name))
        .findFirst()
        .orElseThrow();
  }

  public static List<Policy> policies() {
    return Stream.concat(Stream.of(Policy.adaptive()), fixedPolicies().stream()).toList();
  }

  /** Returns each trace at 5% of its footprint. */
  public static List<Case> middleCases() {
    List<Case> cases = cases();
    return IntStream.range(0, cases.size() / 3)
        .mapToObj(trace -> cases.get(3 * trace + 1))
        .toList();
  }
}
