package io.github.sluicecache;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;

/** Captures what is logged, which the tests' provider of SLF4J prints to standard error. */
public final class Warnings {
  private Warnings() {}

  public static List<String> during(Runnable body) {
    PrintStream before = System.err;
    var captured = new ByteArrayOutputStream();
    System.setErr(new PrintStream(captured, true, UTF_8));
    try {
      body.run();
    } finally {
      System.setErr(before);
    }
    return captured.toString(UTF_8).lines().filter(line -> line.contains("WARN")).toList();
  }
}
