package io.github.sluicecache.tool.command;

import io.github.sluicecache.internal.text.Printable;
import io.github.sluicecache.tool.output.ResultTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a command talks: results on standard output, notes and progress on standard error. */
final class CommandOutput {
  private static final int BAR_WIDTH = 79;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(
      names = "--output",
      paramLabel = "FORMAT",
      description = "table, csv or json.",
      defaultValue = "table")
  ResultTable.Format format = ResultTable.Format.TABLE;

  @Option(
      names = "--progress",
      negatable = true,
      description = "Show progress. By default, only on a terminal.")
  @Nullable Boolean progress;

  final List<String> notes = new ArrayList<>();

  private boolean barIsDrawn;

  synchronized void note(String text) {
    notes.add(text);
    eraseBar();
    command.commandLine().getErr().println(Printable.of(text));
  }

  PrintWriter out() {
    return command.commandLine().getOut();
  }

  boolean isForPeople() {
    return format == ResultTable.Format.TABLE;
  }

  void print(ResultTable table) throws IOException {
    table.write(format, out());
  }

  /** Starts a bar for work of a known amount, or of -1. */
  ProgressBar progress(String task, long total) {
    boolean shown = progress == null ? isInteractive() : progress;
    var consumer =
        new DelegatingProgressBarConsumer(
            bar -> {
              if (shown) {
                drawBar(bar);
              }
            },
            BAR_WIDTH) {
          @Override
          public void close() {
            eraseBar();
          }
        };
    return new ProgressBarBuilder()
        .setTaskName(task)
        .setInitialMax(total)
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(200)
        .setConsumer(consumer)
        .build();
  }

  /** The bar has a thread of its own, and takes turns with the notes. */
  private synchronized void drawBar(String bar) {
    command.commandLine().getErr().append('\r').append(bar).flush();
    barIsDrawn = true;
  }

  private synchronized void eraseBar() {
    if (barIsDrawn) {
      drawBar(" ".repeat(BAR_WIDTH) + "\r");
      barIsDrawn = false;
    }
  }

  boolean wasGiven(String option) {
    return command.commandLine().getParseResult().hasMatchedOption(option);
  }

  /** Starts a bar for work that reports the share that is done. */
  Share share(String task) {
    return new Share(progress(task, 100));
  }

  /** A bar that counts in percent. */
  record Share(ProgressBar bar) implements DoubleConsumer, AutoCloseable {
    @Override
    public void accept(double done) {
      bar.stepTo(Math.round(100 * done));
    }

    @Override
    public void close() {
      bar.close();
    }
  }

  private static boolean isInteractive() {
    try {
      // Where the system shows it, ask about standard error itself: results are often redirected.
      String target = Path.of("/dev/stderr").toRealPath().toString();
      return target.startsWith("/dev/pts/")
          || target.startsWith("/dev/tty")
          || (target.startsWith("/dev/fd") && hasConsole());
    } catch (IOException e) {
      return !Files.isSymbolicLink(Path.of("/dev/stderr")) && hasConsole();
    }
  }

  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal needs Java 22.
  private static boolean hasConsole() {
    return System.console() != null;
  }
}
