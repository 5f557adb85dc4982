package io.github.sluicecache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.internal.hash.ContentHash;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeysTest {
  private enum Kind {
    INDEX,
    DATA {}
  }

  private record Block(long file, long block) {}

  private record Extent(long file, long block) {}

  private record Mixed(
      String name, int n, short s, byte b, char c, boolean f, float x, double y, Kind kind) {}

  private record Nested(Block block, List<String> tags) {}

  private record Copying(List<String> tags, Object token) {
    @Override
    @SuppressWarnings("UnusedMethod") // The hash must not call it.
    public Object token() {
      return new Object();
    }
  }

  private record Caseless(String name) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Caseless that && name.equalsIgnoreCase(that.name);
    }

    @Override
    public int hashCode() {
      return name.toLowerCase(Locale.ROOT).hashCode();
    }
  }

  /** By reflection, this equals looks just like the compiler's. */
  private record ById(long id, String note) {
    @Override
    public final boolean equals(Object other) {
      return other instanceof ById that && id == that.id;
    }

    @Override
    public final int hashCode() {
      return Long.hashCode(id);
    }
  }

  private static final class Opaque {}

  private static long hash(Object key) {
    return ContentHash.of(key, 7);
  }

  private static Mixed mixed(double y) {
    return new Mixed("a", 1, (short) 2, (byte) 3, 'c', true, 1f, y, Kind.DATA);
  }

  static Stream<List<Object>> equalKeys() {
    byte[] bytes = "some bytes of a key".getBytes(UTF_8);
    ByteBuffer direct = ByteBuffer.allocateDirect(40).order(ByteOrder.LITTLE_ENDIAN);
    direct.position(3).put(bytes).flip().position(3);
    return Stream.of(
        List.of(new Block(1, 2), new Block(1, 2)),
        List.of(mixed(Double.NaN), mixed(Double.longBitsToDouble(0x7ff8000000000123L))),
        List.of(new Nested(null, List.of("a")), new Nested(null, new ArrayList<>(List.of("a")))),
        List.of(new Copying(List.of(), "t"), new Copying(List.of(), "t")),
        List.of(new Caseless("a"), new Caseless("A")),
        List.of(new ById(1, "x"), new ById(1, "y")),
        List.of(Arrays.asList(1L, "a", null), new ArrayList<>(Arrays.asList(1L, "a", null))),
        List.of(Path.of("a//b/"), Path.of("a", "b")),
        List.of(ByteBuffer.wrap(bytes), direct.asReadOnlyBuffer()),
        List.of(ByteBuffer.wrap(bytes), direct));
  }

  @ParameterizedTest
  @MethodSource("equalKeys")
  void equalKeysAgree(List<Object> pair) {
    assertThat(hash(pair.get(0))).isEqualTo(hash(pair.get(1)));
    assertThat(pair.get(0)).isEqualTo(pair.get(1));
  }

  static Stream<BiFunction<Integer, Integer, Object>> shapes() {
    return Stream.of(
        (a, b) -> new Block(a, b),
        (a, b) -> new Nested(new Block(a, 0), List.of("t" + b)),
        (a, b) -> List.of(a, b),
        (a, b) ->
            Path.of("v" + (char) ('0' + a % 70) + (char) ('0' + b % 70), a / 70 + "-" + b / 70),
        (a, b) -> ByteBuffer.allocate(8).putInt(a).putInt(b).flip(),
        (a, b) -> Keys.hash("file-" + a, b),
        (a, b) -> Keys.hash(a, b));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void keysWhoseHashCodesCollideAreKeptApart(BiFunction<Integer, Integer, Object> shape) {
    var hashes = new LongOpenHashSet();
    List<String> warnings =
        Warnings.during(
            () ->
                IntStream.range(0, 90_000)
                    .forEach(i -> hashes.add(hash(shape.apply(i / 300, i % 300)))));
    assertThat(hashes.size()).isEqualTo(90_000);
    assertThat(warnings).isEmpty();
  }

  @Test
  void everyComponentAndTheTypeCount() {
    assertThat(
            Stream.of(
                    mixed(0.0),
                    mixed(-0.0),
                    mixed(0.5),
                    new Mixed("a", 1, (short) 2, (byte) 3, 'c', false, 1f, 0, Kind.DATA),
                    new Mixed("a", 1, (short) 2, (byte) 3, 'c', true, 1.5f, 0, Kind.DATA),
                    new Mixed("a", 1, (short) 2, (byte) 3, 'c', true, 1f, 0, Kind.INDEX),
                    new Block(1, 2),
                    new Extent(1, 2))
                .map(KeysTest::hash))
        .doesNotHaveDuplicates();
  }

  @Test
  void aClassWithOnlyHashCodeWarnsOnceWithTheRemedy() {
    Admitter<Object> admitter = Admitter.builder().capacity(10).build();
    assertThat(
            Warnings.during(
                () -> {
                  admitter.shouldInsert(new Opaque(), false);
                  admitter.shouldInsert(List.of(new Opaque()), false);
                  admitter.shouldInsert(1, false);
                }))
        .singleElement()
        .asString()
        .contains("KeysTest$Opaque", "build(hash)");
  }

  @Test
  void aRecordOfPrimitivesAndStringsIsHashedWithoutAllocating() {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Object key = mixed(1e9);
    long expected = hash(key);
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 3; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      long differences = 0;
      for (int i = 0; i < 1000; i++) {
        differences |= hash(key) ^ expected;
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      assertThat(differences).isZero();
    }
    assertThat(least).isLessThan(1000);
  }

  /** Users' saved state and own tables depend on these. */
  @Test
  void thePublicHashesNeverChange() {
    assertThat(Keys.hash("volume-7", 42)).isEqualTo(7778761521244869685L);
    assertThat(Keys.hash(7, 42)).isEqualTo(-2970479444580300031L);
  }
}
