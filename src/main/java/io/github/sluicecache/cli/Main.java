package io.github.sluicecache.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.sluicecache.tool.command.SluiceCommand;
import java.io.PrintWriter;
import org.slf4j.LoggerFactory;

/** The tool's entry point. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // SLF4J prints a warning if several threads are the first to use it.
    LoggerFactory.getILoggerFactory();
    System.exit(
        SluiceCommand.run(
            System.in,
            new PrintWriter(System.out, false, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args));
  }
}
