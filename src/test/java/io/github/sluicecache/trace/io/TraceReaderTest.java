package io.github.sluicecache.trace.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The released names, which pass everything on to the internal reader. */
class TraceReaderTest {
  @ParameterizedTest
  @EnumSource
  void everyReleasedFormatStillHasAReader(TraceFormat format) {
    assertThat(ReadOptions.of(format).toReaderOptions().format()).hasToString(format.toString());
  }

  @ParameterizedTest
  @EnumSource
  void everyReleasedColumnStillHasARole(Column column) {
    var options = new ReadOptions(null, null, 4096, false, false, Map.of(column, "mine"));

    assertThat(options.toReaderOptions().columns()).hasToString("{" + column + "=mine}");
  }

  @Test
  void readsAFileAndThrowsTheReleasedException(@TempDir Path directory) throws IOException {
    var reader = new TraceReader(ReadOptions.DEFAULT, note -> {});
    var keys = new ArrayList<Long>();
    reader.read(
        Files.writeString(directory.resolve("keys"), "7\n8\n7\n"),
        (key, operation, bytes, seconds) -> keys.add(key));

    assertThat(keys).containsExactly(7L, 8L, 7L);
    assertThatThrownBy(() -> reader.load(directory.resolve("absent")))
        .isInstanceOf(TraceException.class)
        .hasMessageEndingWith("no such file");
  }
}
