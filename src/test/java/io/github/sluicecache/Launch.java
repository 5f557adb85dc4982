package io.github.sluicecache;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A finished run of another process. */
public record Launch(int code, String out, String err) {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  public static Launch of(Path directory, List<String> command)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(directory, "out", "");
    Path err = Files.createTempFile(directory, "err", "");
    Process process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    if (!process.waitFor(5, TimeUnit.MINUTES)) {
      process.destroyForcibly();
      throw new AssertionError(command + " did not finish");
    }
    return new Launch(process.exitValue(), Files.readString(out), Files.readString(err));
  }

  /** Runs this JDK's launcher. */
  public static Launch java(Path directory, String... arguments)
      throws IOException, InterruptedException {
    return of(directory, Stream.concat(Stream.of(JAVA), Stream.of(arguments)).toList());
  }
}
