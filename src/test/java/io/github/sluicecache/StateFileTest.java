package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How an admitter looks after its file. A kill is an admitter that is never closed. */
class StateFileTest {
  private static final long DAILY = 100 * 4096;

  @TempDir Path directory;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = directory.resolve("admitter.state");
  }

  private static AdmitterBuilder unbudgeted() {
    return Admitter.builder().capacity(1000).policy(Policy.always()).ticker(() -> 0);
  }

  private static AdmitterBuilder budgeted() {
    return unbudgeted().writeBudget(DAILY, Duration.ofDays(1));
  }

  private static long write(LongAdmitter admitter, int items) {
    return 4096
        * LongStream.range(0, items).filter(key -> admitter.shouldInsert(key, false)).count();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void killsSpendOneBalanceBetweenThemWithNoFurtherCall(boolean savedOnce) throws IOException {
    long written = 0;
    if (savedOnce) {
      LongAdmitter first = budgeted().buildLong();
      written = write(first, 10);
      first.save(file);
    }
    for (int life = 0; life < 20; life++) {
      written += write(budgeted().restoreFrom(file).buildLong(), 1000);
    }

    assertThat(written).isEqualTo(DAILY);
  }

  @Test
  void aBudgetThatIsSetWhileRunningIsSpentOnceToo() {
    long written = 0;
    for (int life = 0; life < 3; life++) {
      LongAdmitter admitter = unbudgeted().restoreFrom(file).buildLong();
      admitter.setWriteBudget(DAILY, Duration.ofDays(1));
      written += write(admitter, 1000);
    }

    assertThat(written).isEqualTo(DAILY);
  }

  @Test
  void aBalanceThatCannotBeMarkedAsSpentIsNotGiven() {
    LongAdmitter admitter = budgeted().restoreFrom(directory.resolve("absent/state")).buildLong();

    assertThat(admitter.stats().budgetBalance()).hasValue(0);
  }

  @Test
  void closingKeepsTheBalanceAndAKillLosesIt() {
    try (LongAdmitter first = budgeted().stateFile(file).buildLong()) {
      write(first, 30);
    }
    budgeted().configure(Map.of("state-file", file.toString())).buildLong().close();
    LongAdmitter killed = budgeted().stateFile(file).buildLong();

    assertThat(killed.restoreOutcome()).isEqualTo(RestoreOutcome.RESTORED);
    assertThat(killed.stats().budgetBalance()).hasValue(70 * 4096);
    assertThat(budgeted().stateFile(file).buildLong().stats().budgetBalance()).hasValue(0);
  }

  @Test
  void checkpointsRunOnTheExecutorAndNeverReplaceTheLastSave() throws Exception {
    BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    AdmitterBuilder builder = budgeted().policy(Policy.rejectFirst());
    LongAdmitter admitter =
        builder.stateFile(file, tasks::add).saveEvery(Duration.ofMillis(1)).buildLong();
    admitter.shouldInsert(7, false);
    tasks.poll(1, TimeUnit.MINUTES).run();

    LongAdmitter afterKill =
        unbudgeted().policy(Policy.rejectFirst()).restoreFrom(file).buildLong();
    assertThat(afterKill.shouldInsert(7, false)).isTrue();
    assertThat(afterKill.shouldInsert(8, false)).isFalse();

    Runnable late = tasks.poll(1, TimeUnit.MINUTES);
    admitter.close();
    late.run();
    assertThat(budgeted().restoreFrom(file).buildLong().stats().budgetBalance()).hasValue(DAILY);
  }

  @Test
  void aFailedCheckpointIsCountedAndTheNextStillComes() throws Exception {
    BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    LongAdmitter admitter =
        budgeted().stateFile(file, tasks::add).saveEvery(Duration.ofMillis(1)).buildLong();
    Files.writeString(file, "someone else's");
    tasks.poll(1, TimeUnit.MINUTES).run();
    tasks.poll(1, TimeUnit.MINUTES).run();

    assertThat(admitter.failedCheckpoints()).isEqualTo(2);
    assertThatThrownBy(admitter::close).isInstanceOf(UncheckedIOException.class);
  }

  @Test
  void badSettingsFailByName() {
    assertThatThrownBy(() -> budgeted().stateFile(directory.resolve("absent/state")))
        .hasMessageContaining("no such directory");
    assertThatThrownBy(() -> budgeted().saveEvery(Duration.ofHours(1)).buildLong())
        .hasMessageContaining("saveEvery needs a stateFile");
    assertThatThrownBy(() -> budgeted().stateFile(file).restoreFrom(file).buildLong())
        .hasMessageContaining("conflict");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFileOfAnotherKindOrANewerFormatIsNeverReplaced(boolean newer) throws IOException {
    byte[] content =
        ByteBuffer.allocate(16)
            .put((newer ? "SLUICEst" : "orders.1").getBytes(StandardCharsets.US_ASCII))
            .putInt(2)
            .putInt(~2)
            .array();
    Files.write(file, content);
    LongAdmitter admitter = budgeted().stateFile(file).buildLong();

    assertThatThrownBy(() -> admitter.checkpoint(file)).hasMessageContaining("not be replaced");
    assertThatThrownBy(() -> admitter.save(file)).hasMessageContaining("not be replaced");
    assertThatThrownBy(admitter::close).hasMessageContaining("not be replaced");
    assertThat(file).hasBinaryContent(content);
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void savingFollowsALinkAndKeepsPermissions() throws IOException {
    Path link = Files.createSymbolicLink(directory.resolve("link"), file.getFileName());
    LongAdmitter admitter = budgeted().stateFile(link).buildLong();
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    admitter.close();

    assertThat(link).isSymbolicLink();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(budgeted().restoreFrom(file).buildLong().stats().budgetBalance()).hasValue(DAILY);
  }
}
