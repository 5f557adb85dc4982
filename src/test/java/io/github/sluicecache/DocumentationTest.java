package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DocumentationTest {
  /** {@code .ci/check-api} points this at the last release. */
  private static final Path MANUAL = Path.of(System.getProperty("manual", ""));

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(MANUAL.resolve("docs"))) {
      return Stream.concat(
              Stream.of(MANUAL.resolve("README.md")),
              docs.filter(page -> page.toString().endsWith(".md")))
          .toList();
    }
  }

  private static List<String> find(String pattern, Path page) throws IOException {
    return Pattern.compile(pattern, Pattern.DOTALL)
        .matcher(Files.readString(page))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  @Test
  void everyJavaExampleCompilesAndRuns(@TempDir Path directory) throws Exception {
    var examples = new ArrayList<String>();
    for (Path page : pages()) {
      // That adapter's own tests run its example.
      if (!page.endsWith("alluxio.md")) {
        examples.addAll(find("```java\n(.*?)```", page));
      }
    }
    assertThat(examples).isNotEmpty();
    Snippets.run(examples, directory);
  }

  @Test
  void everyJavadocExampleCompilesAndRuns(@TempDir Path directory) throws Exception {
    var examples = new ArrayList<String>();
    var documented = new ArrayList<String>();
    Path root = Path.of("src/main/java/io/github/sluicecache");
    try (Stream<Path> sources = Files.walk(root)) {
      for (Path source : sources.filter(Files::isRegularFile).toList()) {
        for (String example : find("<pre>\\{@code(.*?)}</pre>", source)) {
          examples.add(example.replaceAll("(?m)^\\s*\\*", ""));
          documented.add(source.getFileName().toString().replace(".java", ""));
        }
      }
    }

    assertThat(documented)
        .contains(
            "package-info",
            "AdmitterBuilder",
            "Admitter",
            "LongAdmitter",
            "AdmittingCache",
            "TieredCache",
            "LowerTier",
            "Oracle");
    Snippets.run(examples, directory);
  }

  @Test
  void theExampleImportsOnlyExportedPackages() throws IOException {
    List<String> exported = find("exports ([\\w.]+);", Path.of("src/main/java/module-info.java"));
    Path example = Path.of("src/example/java/io/github/sluicecache/example/BlockCacheExample.java");

    assertThat(find("import (io\\.github[a-z.]*)\\.[A-Z]", example))
        .isNotEmpty()
        .isSubsetOf(exported);
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsToAFile(Path page) throws IOException {
    assertThat(find("]\\(([^)#]+)[^)]*\\)", page))
        .filteredOn(link -> !link.startsWith("https://"))
        .allSatisfy(link -> assertThat(page.resolveSibling(link)).exists());
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyAnchorLeadsToAHeading(Path page) throws IOException {
    for (String link : find("]\\(([^)#]*#[^)]+)\\)", page)) {
      String[] parts = link.split("#", -1);
      assertThat(find("\n#+ ([^\n]+)", parts[0].isEmpty() ? page : page.resolveSibling(parts[0])))
          .as(link)
          .map(
              heading ->
                  heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
          .contains(parts[1]);
    }
  }
}
