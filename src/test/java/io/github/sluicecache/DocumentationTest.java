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
  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      return Stream.concat(
              Stream.of(Path.of("README.md")), docs.filter(page -> page.toString().endsWith(".md")))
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

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsToAFile(Path page) throws IOException {
    assertThat(find("]\\(([^)#]+)[^)]*\\)", page))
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
