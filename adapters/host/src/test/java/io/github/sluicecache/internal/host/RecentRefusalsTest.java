package io.github.sluicecache.internal.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecentRefusalsTest {
  private final AtomicLong nanos = new AtomicLong();
  private final RecentRefusals<Integer, String> refusals = new RecentRefusals<>(100, nanos::get);

  private long held(int keys) {
    return IntStream.range(0, keys).filter(key -> refusals.get(key) != null).count();
  }

  @Test
  void largeItemsAreLimitedByTheirBytesButTheNewestIsKept() {
    IntStream.range(0, 40).forEach(key -> refusals.add(key, "item", 8 << 20));
    assertThat(held(40)).isBetween(1L, 4L);
    refusals.add(40, "vast", 1 << 30);
    assertThat(held(41)).isEqualTo(1);
  }

  @Test
  void smallItemsAreLimitedByTheirNumberAndTheirAge() {
    IntStream.range(0, 1000).forEach(key -> refusals.add(key, "item", 100));
    assertThat(held(1000)).isEqualTo(256);
    nanos.set(100);
    assertThat(held(1000)).isZero();
  }
}
