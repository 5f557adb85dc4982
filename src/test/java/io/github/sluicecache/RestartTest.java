package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.state.StateFile;
import io.github.sluicecache.internal.state.StateSection;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RestartTest {
  private static final long BURST = 1000 * 4096;

  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = directory.resolve("admitter.state");
  }

  static List<Policy> policies() {
    return Shared.policies();
  }

  /** The clock stands still, so the balance changes only by what is written. */
  private static AdmitterBuilder budgeted() {
    return Admitter.builder()
        .capacity(500)
        .policy(Policy.rejectFirst())
        .writeBudget(BURST, Duration.ofDays(1))
        .ticker(() -> 0);
  }

  /** Saves an admitter that has written 10 items, and has seen key 100 once. */
  private byte[] saved() throws IOException {
    LongAdmitter admitter = budgeted().buildLong();
    LongStream.range(0, 20).forEach(i -> admitter.shouldInsert(i / 2, false));
    admitter.shouldInsert(100, false);
    admitter.save(file);
    return Files.readAllBytes(file);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void aRestoredAdmitterDecidesMuchAsTheUnbrokenOneDoes(Policy policy) throws IOException {
    Trace trace = Traces.synthetic("zipf,requests=330000,keys=100000,skew=0.7,writes=0.2");
    for (int entries : new int[] {3000, 20_000}) {
      Supplier<AdmitterBuilder> builder =
          () ->
              Experiments.admitter(entries, 0.5)
                  .policy(policy)
                  .writeFilter(WriteFilter.skiRental(2, 1));
      Tally unbroken = new Testbed(entries).play(builder.get().buildLong(), trace);
      var cache = new Testbed(entries);
      LongAdmitter first = builder.get().buildLong();
      Tally before = cache.play(first, trace, 0, 300_000);
      first.save(file);
      LongAdmitter second = builder.get().seed(2).restoreFrom(file).buildLong();
      Tally after = cache.play(second, trace, 300_000, trace.length());

      assertThat(second.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
      assertThat(after.inserts() - before.inserts())
          .isCloseTo(unbroken.inserts() - before.inserts(), within(1500L));
      assertThat(after.hits()).isCloseTo(unbroken.hits(), within(100L));
    }
  }

  @Test
  void twentyRestartsCostLittleOnPublicTraces() {
    ToDoubleFunction<Boolean> cost =
        saves ->
            Experiments.shortCases()
                .mapToDouble(each -> Experiments.costOfRestarts(each, Policy.adaptive(), saves))
                .average()
                .orElseThrow();
    assertThat(cost.applyAsDouble(true)).isLessThan(0.5);
    assertThat(cost.applyAsDouble(false)).isGreaterThan(1);
  }

  @Test
  void theSaltOfObjectKeysComesBackToo() throws IOException {
    Admitter<String> first = budgeted().build();
    first.shouldInsert("volume-7/42", false);
    first.save(file);
    assertThat(budgeted().restoreFrom(file).<String>build().shouldInsert("volume-7/42", false))
        .isTrue();
  }

  @Test
  void theBudgetHoldsAcrossHourlyRestarts() throws IOException {
    long[] now = {0};
    long written = 0;
    for (int hour = 0; hour < 24; hour++) {
      long origin = now[0] - 1_000_000_007L * hour * hour;
      LongAdmitter admitter =
          budgeted()
              .policy(Policy.always())
              .ticker(() -> now[0] - origin)
              .restoreFrom(file)
              .buildLong();
      for (int second = 0; second < 3600; second++) {
        now[0] += 1_000_000_000;
        written += admitter.shouldInsert(now[0], false) ? 4096 : 0;
      }
      admitter.save(file);
    }
    assertThat(written).isBetween(2 * BURST - 25 * 4096, 2 * BURST);
  }

  @Test
  void aMissingFileIsAQuietFirstStart() {
    var built = new AtomicReference<LongAdmitter>();
    assertThat(Warnings.during(() -> built.set(budgeted().restoreFrom(file).buildLong())))
        .isEmpty();
    assertThat(built.get().restoreOutcome()).isEqualTo(RestoreOutcome.MISSING);
    assertThat(built.get().stats().budgetBalance()).hasValue(BURST);
    assertThat(budgeted().buildLong().restoreOutcome()).isEqualTo(RestoreOutcome.NOT_REQUESTED);
  }

  private RestoreOutcome coldStart(Path from, String cause) {
    var built = new AtomicReference<LongAdmitter>();
    assertThat(Warnings.during(() -> built.set(budgeted().restoreFrom(from).buildLong())))
        .singleElement()
        .asString()
        .contains(from.toString(), cause);
    assertThat(built.get().stats().budgetBalance()).hasValue(0);
    assertThat(built.get().observeMiss(100, false, 1)).isEqualTo(Advice.REFUSE);
    return built.get().restoreOutcome();
  }

  @Test
  void everyTruncationAndEveryFlippedBitIsAColdStartWithAnEmptyBucket() throws IOException {
    byte[] sound = saved();
    var random = new SplittableRandom(1);
    int[] places =
        IntStream.concat(
                IntStream.range(0, 400),
                IntStream.concat(
                    random.ints(100, 0, sound.length),
                    IntStream.range(sound.length - 40, sound.length)))
            .toArray();
    for (int place : places) {
      assertThat(coldStart(Files.write(file, Arrays.copyOf(sound, place)), "truncated"))
          .isEqualTo(RestoreOutcome.TRUNCATED);
      byte[] flipped = sound.clone();
      flipped[place] ^= (byte) (1 << random.nextInt(8));
      // A flip in a length makes the file seem too short.
      assertThat(coldStart(Files.write(file, flipped), ""))
          .isIn(
              place < 8
                  ? List.of(RestoreOutcome.FOREIGN)
                  : List.of(RestoreOutcome.DAMAGED, RestoreOutcome.TRUNCATED));
    }
  }

  @Test
  void otherFaultsAreNamed() throws IOException {
    byte[] sound = saved();
    byte[] newer = ByteBuffer.wrap(sound.clone()).putInt(8, 2).putInt(12, ~2).array();
    assertThat(coldStart(Files.write(file, newer), "format 2 needs a newer Sluice"))
        .isEqualTo(RestoreOutcome.NEWER);
    assertThat(
            coldStart(Files.write(file, Arrays.copyOf(sound, sound.length + 3)), "follows its end"))
        .isEqualTo(RestoreOutcome.DAMAGED);
    assertThat(coldStart(Files.writeString(file, "key,op\n"), "not the saved state"))
        .isEqualTo(RestoreOutcome.FOREIGN);
    assertThat(coldStart(directory, "cannot be read")).isEqualTo(RestoreOutcome.UNREADABLE);
    Files.delete(file);
    StateFile.write(file, out -> out.accept(StateSection.of("recent misses with stamps", 1)));
    assertThat(coldStart(file, "too short")).isEqualTo(RestoreOutcome.DAMAGED);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void anotherPolicyOrCapacityGetsTheBalance(Policy policy) throws IOException {
    saved();
    LongAdmitter admitter = budgeted().capacity(5000).policy(policy).restoreFrom(file).buildLong();
    assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.PARTLY_RESTORED);
    assertThat(admitter.stats().budgetBalance()).hasValue(BURST - 10 * 4096);
  }

  @Test
  void anotherPolicyTakesUpTheKeysAndALateBudgetTheBalance() throws IOException {
    saved();
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(700)
            .policy(Policy.larc())
            .startsFull()
            .ticker(() -> 0)
            .restoreFrom(file)
            .buildLong();
    admitter.setWriteBudget(BURST, Duration.ofDays(1));
    assertThat(admitter.stats().budgetBalance()).hasValue(BURST - 10 * 4096);
    assertThat(admitter.shouldInsert(100, false)).isTrue();
    assertThat(admitter.shouldInsert(101, false)).isFalse();
  }

  @Test
  void sectionsOfAnotherDesignAreSkipped() throws IOException {
    saved();
    Path extended = directory.resolve("extended");
    StateFile.write(
        extended,
        out -> {
          out.accept(new StateSection("neural weights", 20_000, i -> i));
          StateFile.read(file, out);
        });
    LongAdmitter admitter = budgeted().restoreFrom(extended).buildLong();
    assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
    assertThat(admitter.shouldInsert(100, false)).isTrue();
  }

  /** Each file is of a full cache that has seen a scan, and then key 99. Never regenerate them. */
  @ParameterizedTest
  @CsvSource({"adaptive,adaptive", "adaptive-floor,adaptive", "fomo,fomo", "marc,marc"})
  void format1Opens(String name, String policy) throws IOException {
    try (var stored =
        new GZIPInputStream(
            Files.newInputStream(Path.of("src/test/resources/stored/state-1-" + name + ".gz")))) {
      Files.copy(stored, file);
    }
    LongAdmitter admitter =
        budgeted()
            .capacity(5000)
            .policy(Shared.policy(policy))
            .writeBudget(130_000, Duration.ofDays(1))
            .restoreFrom(file)
            .buildLong();
    assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
    assertThat(admitter.stats().budgetBalance()).hasValue(123_456);
    assertThat(admitter.observeMiss(99, false, 4096)).isEqualTo(Advice.ADMIT);
    assertThat(admitter.observeMiss(-1, false, 4096)).isEqualTo(Advice.REFUSE);
  }

  @Test
  void aFailedSaveLeavesTheLastOneAndAnInterruptIsNoFailure() throws IOException {
    byte[] sound = saved();
    assertThatThrownBy(
            () ->
                StateFile.write(
                    file,
                    out ->
                        out.accept(
                            new StateSection(
                                "large",
                                100_000,
                                i -> {
                                  throw new UncheckedIOException(
                                      new IOException("No space left on device"));
                                }))))
        .hasMessageContainingAll(file.toString(), "No space left");
    assertThatThrownBy(() -> budgeted().buildLong().save(directory.resolve("absent/state")))
        .hasMessageContaining("no such directory");
    assertThat(file).hasBinaryContent(sound);

    Thread.currentThread().interrupt();
    budgeted().buildLong().save(file);
    RestoreOutcome outcome = budgeted().restoreFrom(file).buildLong().restoreOutcome();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(outcome).isEqualTo(RestoreOutcome.RESTORED);
    assertThat(files()).containsExactly(file);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void everySaveUnderTrafficOpens(Policy policy) throws Exception {
    LongAdmitter admitter = Experiments.admitter(10_000, 0.5).policy(policy).buildLong();
    Trace trace = Traces.synthetic("mixed,requests=50000,keys=40000,writes=0.2");
    var savers = new AtomicInteger(2);
    Threads.race(
        4,
        thread -> {
          while (thread >= 2 && savers.get() > 0) {
            new Testbed(10_000).play(admitter, trace);
          }
          try {
            for (int i = 0; thread < 2 && i < 5; i++) {
              admitter.save(file);
              LongAdmitter restored =
                  Experiments.admitter(10_000, 0.5).policy(policy).restoreFrom(file).buildLong();
              assertThat(restored.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
              new Testbed(10_000).play(restored, trace, 0, 10_000);
            }
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          } finally {
            savers.addAndGet(thread < 2 ? -1 : 0);
          }
        });
  }

  /** Writes one item and saves, for ever, and prints the number of each item before writing it. */
  public static final class Saver {
    static AdmitterBuilder builder() {
      return budgeted().capacity(2_000_000).policy(Policy.adaptive());
    }

    public static void main(String[] args) throws IOException {
      LongAdmitter admitter = builder().buildLong();
      for (long item = 1; admitter.settle(item, Advice.ADMIT, 4096); item++) {
        System.out.println(item);
        admitter.save(Path.of(args[0]));
      }
    }
  }

  @Test
  @Timeout(120)
  void aProcessKilledDuringASaveLeavesTheOneBefore() throws Exception {
    Path log = Files.createDirectory(directory.resolve("log")).resolve("out");
    // The save may finish between seeing its draft and the kill.
    while (files().stream().noneMatch(path -> path.toString().endsWith(".tmp"))) {
      Files.deleteIfExists(file);
      Process process =
          new ProcessBuilder(
                  Launch.JAVA,
                  "-cp",
                  System.getProperty("java.class.path"),
                  Saver.class.getName(),
                  file.toString())
              .redirectOutput(log.toFile())
              .start();
      try {
        while (process.isAlive() && !(Files.exists(file) && files().size() == 3)) {
          Thread.sleep(1);
        }
        assertThat(process.isAlive()).isTrue();
      } finally {
        process.destroyForcibly().waitFor();
      }
    }
    long written = Files.readAllLines(log).size();
    LongAdmitter admitter = Saver.builder().restoreFrom(file).buildLong();

    assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
    assertThat(admitter.stats().budgetBalance()).hasValue(BURST - (written - 1) * 4096);
    admitter.save(file);
    assertThat(files()).containsExactlyInAnyOrder(file, log.getParent());
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.toList();
    }
  }

  @Test
  void aClosedAdmitterCannotSpendTheBalanceThatItHasSaved(@TempDir Path folder) {
    LongAdmitter admitter =
        Admitter.builder()
            .capacity(100)
            .writeBudget(10_000, Duration.ofDays(1))
            .ticker(() -> 0)
            .stateFile(folder.resolve("state"))
            .buildLong();
    admitter.close();

    assertThat(admitter.shouldInsert(1, false, 1000)).isFalse();
  }
}
