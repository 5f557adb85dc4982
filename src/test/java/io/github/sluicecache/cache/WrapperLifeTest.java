package io.github.sluicecache.cache;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.github.sluicecache.Warnings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a quick set of lives. For more, pass {@code -Dlives=5000}, and {@code -DfirstLife=N}. */
class WrapperLifeTest {
  @Test
  void servesNothingStaleThroughAnyFaultAndThenRecovers(@TempDir Path directory) {
    long first = Long.getLong("firstLife", 0);
    Warnings.during(
        () ->
            LongStream.range(first, first + Long.getLong("lives", 50))
                .forEach(
                    seed ->
                        assertTimeoutPreemptively(
                            Duration.ofMinutes(1),
                            () ->
                                assertThatCode(
                                        new WrapperLife(seed, directory.resolve(seed + ".state"))
                                            ::live)
                                    .as("seed " + seed)
                                    .doesNotThrowAnyException(),
                            "seed " + seed + " hangs")));
  }
}
