package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HeapTest {
  @Test
  void aSmallHeapRefusesWhatItCannotHoldAndTakesTheRest(@TempDir Path directory) throws Exception {
    Launch launch =
        Launch.java(
            directory,
            "-Xmx256m",
            "-cp",
            System.getProperty("java.class.path"),
            HeapTest.class.getName());

    assertThat(launch.code()).as(launch.err()).isZero();
  }

  public static void main(String[] args) {
    assertThatThrownBy(() -> Admitter.builder().capacity(13_000_000).buildLong())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("-Xmx");

    LongAdmitter large = Admitter.builder().capacityBytes(400_000_000_000L).buildLong();
    LongStream.range(0, 1_000_000).forEach(key -> large.shouldInsert(key, false, 1 << 20));
    assertThat(large.stats().refused()).isPositive();

    // Either size fits, but a resize needs both.
    LongAdmitter admitter = Admitter.builder().capacity(6_000_000).buildLong();
    assertThatThrownBy(() -> admitter.setCapacity(8_000_000))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("-Xmx");
    assertThat(admitter.capacity()).isEqualTo(6_000_000);
    assertThat(admitter.shouldInsert(1, false)).isTrue();
  }
}
