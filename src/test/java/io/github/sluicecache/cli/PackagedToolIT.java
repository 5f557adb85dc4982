package io.github.sluicecache.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Launch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, in processes of its own with small heaps. */
class PackagedToolIT {
  private static final String JAR = Path.of("target/sluice-cli.jar").toAbsolutePath().toString();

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

  @Test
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
}
