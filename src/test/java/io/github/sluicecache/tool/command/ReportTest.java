package io.github.sluicecache.tool.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.sluicecache.Launch;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String MARKUP =
      "<img src=x onerror=document.body.remove()><!--<script>&amp;$1";

  @TempDir Path directory;

  @Test
  void drawsOfflineInABrowserAndKeepsMarkupAsText() throws Exception {
    String keys =
        IntStream.range(0, 3000)
            .mapToObj(i -> "</script><b>" + i * i % 211 + ",r\n")
            .collect(Collectors.joining());
    Path trace =
        Files.writeString(
            directory.resolve(MARKUP + ".csv"), "key,op\nk,</script><h1>/*DATA*/\n" + keys);
    Path report = directory.resolve("report.html");
    assertThat(
            Tool.run(
                    "simulate --skip-bad-rows --policy adaptive,always --capacity 10,40 --report",
                    report,
                    trace)
                .code())
        .isZero();
    assertThat(Files.readString(report)).contains("default-src 'none'").doesNotContain(MARKUP);

    String page = render(report);
    String shown = page.substring(0, page.indexOf("<script>"));
    assertThat(shown)
        .contains(
            "&lt;img src=x onerror",
            "&amp;amp;$1.csv</h1>",
            "'&lt;/script&gt;&lt;h1&gt;/*DATA*/'",
            "<td>adaptive</td>",
            ">optimum</text>")
        .doesNotContain("<img");
    assertThat(shown.split("<svg", -1)).hasSize(5);
  }

  @Test
  void adviceOpensWithItsVerdictAndSettingsAndDrawsSeveralCapacities() throws Exception {
    Path report = directory.resolve("report.html");
    assertThat(
            Tool.run(
                    "advise synthetic:zipf,requests=5000,keys=900 --capacity 400KiB --dwpd 3"
                        + " --report",
                    report)
                .code())
        .isZero();
    String page = render(report);
    assertThat(page.substring(0, page.indexOf("<script>")))
        .containsSubsequence(
            "Admission control is needed",
            "Admitter.builder()",
            "write-budget=",
            "sluice simulate",
            "<svg",
            "Bytes written a day",
            "(chosen)",
            "<svg",
            "102 kB</text>",
            "1.64 MB</text>");
  }

  private String render(Path report) throws Exception {
    Optional<Path> browser =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .flatMap(
                folder ->
                    Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(
        browser.isPresent() || "true".equals(System.getenv("CI")), "Chromium is not on the PATH");
    var command =
        new ArrayList<>(
            List.of(
                browser.orElseThrow().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + directory.resolve("profile"),
                "--dump-dom",
                report.toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      // Chromium does not start as root with its sandbox on.
      command.add(1, "--no-sandbox");
    }
    Launch launch = Launch.of(directory, command);
    assertThat(launch.code()).as(launch.err()).isZero();
    return launch.out();
  }
}
