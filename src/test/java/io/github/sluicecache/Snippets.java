package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compiles and runs Java statements from outside the library's packages, with assertions on. */
public final class Snippets {
  private static final List<String> IMPORTS =
      List.of(
          "java.nio.charset",
          "java.nio.file",
          "java.time",
          "java.util",
          "java.util.concurrent",
          "java.util.function",
          "com.github.benmanes.caffeine.cache",
          "io.micrometer.core.instrument.simple",
          "org.ehcache.config.builders",
          "org.ehcache.config.units",
          "org.ehcache.impl.config.persistence",
          "org.ehcache.jsr107",
          "io.github.sluicecache");
  private static final List<String> EXPORTED =
      List.of(
          "cache",
          "capture",
          "cost",
          "learning",
          "metrics",
          "model",
          "oracle",
          "retention",
          "simulator",
          "trace");

  private Snippets() {}

  /** Puts any jar that {@code .ci/check-api} names in place of the compiled classes. */
  private static String classPath() {
    String classes = Path.of("target", "classes").toAbsolutePath().toString();
    return System.getProperty("java.class.path")
        .replace(classes, System.getProperty("jar", classes));
  }

  public static void run(List<String> snippets, Path directory) throws Exception {
    String imports =
        Stream.concat(
                IMPORTS.stream(), EXPORTED.stream().map(name -> "io.github.sluicecache." + name))
            .map(name -> "import " + name + ".*;\n")
            .collect(Collectors.joining());
    Files.writeString(
        directory.resolve("Examples.java"),
        imports
            + "import io.github.sluicecache.Policy;\n"
            + "class Examples { public static void main(String[] args) throws Exception {\n{\n"
            + String.join("\n}\n{\n", snippets)
            + "\n}\n}}");
    Launch launch = Launch.java(directory, "-ea", "-cp", classPath(), "Examples.java");
    assertThat(launch.code()).as(launch.err()).isZero();
  }
}
