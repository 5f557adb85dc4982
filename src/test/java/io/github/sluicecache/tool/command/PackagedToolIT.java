package io.github.sluicecache.tool.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Launch;
import io.github.sluicecache.Slow;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged jar, in processes of its own with small heaps. */
class PackagedToolIT {
  private static final String JAR = Path.of("target/sluice-cli.jar").toAbsolutePath().toString();
  private static final String WORKLOAD = "synthetic:zipf,requests=20000,keys=1000";

  /** The wrappers' hosts, and archives and codecs that the tool does not open. */
  private static final Pattern UNREACHED =
      Pattern.compile(
          "io.github.sluicecache.(cache|metrics).|org.apache.commons.compress.(harmony|compressors.brotli).");

  @TempDir Path directory;

  private Launch sluice(String line) throws Exception {
    return Launch.java(
        directory,
        Stream.concat(Stream.of("-Xmx64m", "-jar", JAR), Stream.of(line.split(" ", -1)))
            .toArray(String[]::new));
  }

  @Test
  void hasAllThatItNeedsInside() throws Exception {
    Files.write(
        directory.resolve("t"),
        com.github.luben.zstd.Zstd.compress("key,op\n\"a\",r\nb,w\na,r\n".getBytes(UTF_8)));
    Launch launch = sluice("simulate t --capacity 2 --output json --progress --report r.html");
    assertThat(launch.code()).as(launch.err()).isZero();
    assertThat(launch.err()).doesNotContainIgnoringCase("warning").doesNotContain("SLF4J");
    assertThat(directory.resolve("r.html")).content(UTF_8).contains("Apache ECharts");
    assertThat(sluice("--version").out()).matches("sluice \\d+\\.\\d+\\.\\d+\\s*");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "simulate %s --capacity 10%%",
        "optimal %s --capacity 100",
        // A sample's error is found in a second pass, for which the bar starts again.
        "advise %s --capacity 100 --dwpd 1 --rate 10 --sample 0.5"
      })
  @Slow
  void drawsItsProgress(String line) throws Exception {
    Launch launch = sluice(line.formatted(WORKLOAD) + " --progress");
    assertThat(launch.code()).as(launch.err()).isZero();
    assertThat(launch.err()).contains("100% [=").doesNotContain("\tat ", "WARNING");
  }

  @Test
  @Slow
  void aNoteDoesNotShareItsLineWithTheBar() throws Exception {
    Files.writeString(directory.resolve("t"), "1\n2\n1\n".repeat(500_000));
    assertThat(sluice("simulate t --capacity 2 --progress").err().lines())
        .anyMatch(line -> line.startsWith("simulate"))
        .filteredOn(line -> line.contains("t: "))
        .hasSize(2)
        .allMatch(line -> line.startsWith("t: "));
  }

  /** The other tests have every library on their class path, and so cannot miss one. */
  @Test
  void lacksOnlyTheLibrariesThatNoCommandReaches() {
    var missing = new StringWriter();
    var out = new PrintWriter(missing, true);
    ToolProvider.findFirst("jdeps")
        .orElseThrow()
        .run(out, out, "--multi-release", "17", "--missing-deps", JAR);
    assertThat(missing.toString().lines().filter(line -> line.startsWith(" ")).map(String::strip))
        .isNotEmpty()
        .filteredOn(user -> !UNREACHED.matcher(user).lookingAt())
        .isEmpty();
  }

  @Test
  @Slow
  void streamsATraceThatWouldNotFitAndOtherwiseSuggestsSampling() throws Exception {
    String line =
        "simulate synthetic:scan,requests=20000000 --policy fomo --output csv --capacity ";
    assertThat(sluice(line + "1000").out()).contains("fomo,lru,1000,20000000,");
    Launch loaded = sluice(line + "1%");
    assertThat(loaded.code()).isOne();
    assertThat(loaded.err()).contains("out of memory", "--sample").doesNotContain("\tat ");
  }

  @Test
  void runsTheExampleFromItsSource() throws Exception {
    Files.writeString(directory.resolve("t"), "1\n2\n1\n");
    String source =
        Path.of("src/example/java/io/github/sluicecache/example/BlockCacheExample.java")
            .toAbsolutePath()
            .toString();
    assertThat(Launch.java(directory, "-cp", JAR, source, "t", "2").out())
        .containsPattern("always +1 hits +2 slow reads +8.192 bytes");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void theLauncherWorksThroughALinkFromAnywhere() throws Exception {
    Path link =
        Files.createSymbolicLink(
            directory.resolve("my sluice"), Path.of("sluice").toAbsolutePath());

    Launch launch =
        Launch.of(
            directory,
            List.of(link.toString(), "simulate", WORKLOAD, "--policy", "always,adaptive"));

    assertThat(launch.out())
        .as(launch.err())
        .contains("hit ratio", "bytes written", "as a cache does without Sluice");
    assertThat(Launch.of(directory, List.of(link.toString(), "simulate")).code()).isEqualTo(2);
  }
}
