package io.github.sluicecache.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.sluicecache.Launch;
import io.github.sluicecache.trace.Profile;
import io.github.sluicecache.trace.Trace;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TraceFilesTest {
  private static final Path CAPTURES = Path.of("src/test/resources/captures").toAbsolutePath();

  @Test
  void takesTheToolsOptionsAndNamesABadOne() throws IOException {
    var notes = new ArrayList<String>();
    Trace trace =
        TraceFiles.read(
            CAPTURES.resolve("tencent-photo.txt"),
            Map.of("key-column", "2", "--time-column", "1"),
            notes::add);
    assertThat(Profile.of(trace))
        .extracting(Profile::footprint, Profile::seconds)
        .containsExactly(6L, 110.0);
    assertThat(notes.get(0)).contains("key: column 2");
    assertThatThrownBy(() -> TraceFiles.read(CAPTURES, Map.of("key", "2"), notes::add))
        .hasMessageContaining("unknown options [key]");
  }

  @Test
  void plainTextNeedsNoneOfTheToolsLibraries(@TempDir Path directory) throws Exception {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(
                entry -> entry.matches(".*(target.classes|fastcsv|fastutil|jctools|slf4j-api).*"))
            .collect(Collectors.joining(File.pathSeparator));
    Files.writeString(
        directory.resolve("Read.java"),
        "class Read { public static void main(String[] files) throws Exception { for (String file :"
            + " files)"
            + " System.out.println(io.github.sluicecache.capture.TraceFiles.read(java.nio.file.Path.of(file)).length());"
            + " } }");
    Launch launch =
        Launch.java(
            directory,
            "-cp",
            classPath,
            "Read.java",
            CAPTURES + "/msr.csv",
            CAPTURES + "/nginx-combined.log",
            CAPTURES + "/events.jsonl");
    assertThat(launch.out().lines()).as(launch.err()).containsExactly("12", "12");
    assertThat(launch.err()).contains("jackson");
  }
}
