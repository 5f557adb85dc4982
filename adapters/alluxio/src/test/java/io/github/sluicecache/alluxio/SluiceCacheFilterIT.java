package io.github.sluicecache.alluxio;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import alluxio.client.file.cache.CacheManager;
import alluxio.conf.Configuration;
import io.github.sluicecache.Admitter;
import io.github.sluicecache.LongAdmitter;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shaded jar, installed in another process by the settings in the docs. */
class SluiceCacheFilterIT {
  @TempDir Path directory;

  /** Runs with the documented options of the JVM, and then with more. */
  private String run(String... more) throws Exception {
    return runWith(Stream.concat(documented("").lines(), Stream.of(more)).toList());
  }

  /** Returns the first block of the docs on Presto that is in a language. */
  private static String documented(String language) throws IOException {
    String page = Files.readString(Path.of("../../docs/alluxio.md"));
    return Pattern.compile("```(\\w*)\n(.*?)```", Pattern.DOTALL)
        .matcher(page.substring(page.indexOf("## Presto")))
        .results()
        .filter(block -> block.group(1).equals(language))
        .findFirst()
        .orElseThrow()
        .group(2);
  }

  private String runWith(List<String> jvmOptions) throws Exception {
    var bytes = new byte[100 * 8192];
    new SplittableRandom(1).nextBytes(bytes);
    Path data = directory.resolve("data");
    if (!Files.exists(data)) {
      Files.write(data, bytes);
    }
    Stream<String> others =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(
                entry ->
                    entry.endsWith("test-classes")
                        || !entry.matches(
                            ".*(sluice-|sluicecache|fastutil|jctools|target.classes).*"));
    String classPath =
        Stream.concat(Stream.of(System.getProperty("shaded.jar")), others)
            .collect(Collectors.joining(File.pathSeparator));
    var command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                classPath,
                PrestoStandIn.class.getName(),
                data.toString(),
                "alluxio.user.client.cache.dirs=" + directory.resolve("pages"),
                "alluxio.user.client.cache.page.size=8192",
                "alluxio.user.client.cache.size=10MB",
                "alluxio.user.client.cache.async.restore.enabled=false"));
    Pattern.compile("<name>(.*?)</name>\\s*<value>(.*?)</value>")
        .matcher(documented("xml"))
        .results()
        .forEach(property -> command.add(property.group(1) + "=" + property.group(2)));
    command.addAll(1, jvmOptions);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return output + "exit " + process.waitFor();
  }

  @Test
  void installsOnceByConfigurationAndSavesAtExit() throws Exception {
    assertThat(run())
        .contains("RestoreOutcome=MISSING", "ShadowMode=true", "MaxHitLoss=0.005", "exit 0");
    // A checkpoint has no balance, so this one is from the save at exit.
    LongAdmitter restored =
        Admitter.builder()
            .capacity(1000)
            .writeBudget(1L << 50, Duration.ofDays(999))
            .restoreFrom(directory.resolve("pages/sluice.state"))
            .buildLong();
    assertThat(restored.writeBudget().orElseThrow().balance())
        .isCloseTo(1_000_000_000_000L, withinPercentage(1));

    assertThat(run("-Dalluxio.user.client.cache.sluice.shadow-mode=false"))
        .contains("RestoreOutcome=RESTORED", "Hits=300", "exit 0");
  }

  @Test
  void aBadSettingStopsTheStart() throws Exception {
    assertThat(run("-Dalluxio.user.client.cache.sluice.max-hit-loss=0.5"))
        .contains("% sign", "exit 1");
  }

  @Test
  void settingsThatNeverArriveAreReported() throws Exception {
    assertThat(runWith(List.of())).contains("Sluice found no settings", "exit 0");
    assertThat(run()).doesNotContain("Sluice found no settings");
  }

  @Test
  void aManagerWithoutTheFieldIsNamed() {
    var other =
        (CacheManager)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {CacheManager.class},
                (proxy, method, arguments) -> null);

    assertThatThrownBy(() -> SluiceCacheFilter.install(other, Configuration.global()))
        .hasMessageContainingAll("cannot install itself", "mCacheManager");
  }
}
