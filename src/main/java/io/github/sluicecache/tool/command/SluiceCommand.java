package io.github.sluicecache.tool.command;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Printable;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.retention.RetentionPlan;
import io.github.sluicecache.simulator.Eviction;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.simulation.Capacity;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The tool's top command, which turns every failure into one line and an exit code. */
@Command(
    name = "sluice",
    description = "Simulates cache admission on a trace, and computes the offline optimum.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = SluiceCommand.Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    abbreviateSynopsis = true,
    showDefaultValues = true,
    subcommands = {
      SimulateCommand.class,
      OptimalCommand.class,
      AdviseCommand.class,
      LabelCommand.class,
      TrainCommand.class,
      RetainCommand.class
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {"0:success", "1:unreadable input, or too little memory", "2:wrong usage"},
    footerHeading = "%nExample:%n",
    footer = "  sluice simulate synthetic:mixed")
public final class SluiceCommand {
  private static final int FAILURE = CommandLine.ExitCode.SOFTWARE;
  private static final int USAGE = CommandLine.ExitCode.USAGE;

  final InputStream in;

  private SluiceCommand(InputStream in) {
    this.in = in;
  }

  /** Runs one command line, and returns its exit code. */
  public static int run(InputStream in, PrintWriter out, PrintWriter err, String... args) {
    var tool =
        new CommandLine(new SluiceCommand(in))
            .setOut(out)
            .setErr(err)
            // A trace's name may start with @.
            .setExpandAtFiles(false)
            .registerConverter(Capacity.class, converter(Capacity::parse))
            .registerConverter(Long.class, converter(Units::parseCount))
            .registerConverter(long.class, converter(Units::parseCount))
            .registerConverter(Integer.class, converter(SluiceCommand::parseInt))
            .registerConverter(Double.class, converter(Units::parseShare))
            .registerConverter(double.class, converter(Units::parseShare))
            .setExecutionStrategy(SluiceCommand::execute)
            .setParameterExceptionHandler((e, unused) -> usage(e.getCommandLine(), e))
            .setExecutionExceptionHandler((e, command, unused) -> explain(command, e));
    Stream.of(
            FileFormat.class,
            Eviction.class,
            CostMode.class,
            Objective.class,
            ResultTable.Format.class,
            SimulateCommand.HistoryKind.class,
            PolicyName.class,
            AlgorithmName.class,
            RetentionPlan.Draw.class,
            SolveOptions.Method.class)
        .forEach(type -> register(tool, type));
    try {
      int code = tool.execute(args);
      if (out.checkError()) {
        err.println("sluice: cannot write to standard output");
        return FAILURE;
      }
      return code;
    } catch (OutOfMemoryError e) {
      err.println(
          "sluice: out of memory with a heap of "
              + Units.formatBytes((double) Runtime.getRuntime().maxMemory())
              + ". Sample the keys with --sample 0.01, use --limit, or raise java -Xmx."
              + " Only advise, and simulate with absolute capacities, take a trace of any length.");
      return FAILURE;
    } finally {
      err.flush();
    }
  }

  private static int parseInt(String text) {
    return (int)
        Require.inRange("the number", Units.parseCount(text), Integer.MIN_VALUE, Integer.MAX_VALUE);
  }

  /** Questions a list such as 1,500 or 0,5, which may have been meant as one number. */
  private static int execute(CommandLine.ParseResult parsed) {
    CommandLine.ParseResult command = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
    for (String option : List.of("--capacity", "--write-penalty")) {
      for (String text :
          command.hasMatchedOption(option)
              ? command.matchedOption(option).originalStringValues()
              : List.<String>of()) {
        if (text.matches("\\d{1,3}(,\\d{3})+\\D*|0,\\d+|\\d,\\d ?[A-Za-z]+")) {
          command
              .commandSpec()
              .commandLine()
              .getErr()
              .println(option + " " + text + " is read as a list, since commas part one");
        }
      }
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  @SuppressWarnings({"unchecked", "rawtypes"})
  private static void register(CommandLine tool, Class type) {
    tool.registerConverter(type, converter(name -> Names.parse(type, name)));
  }

  private static <T> ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  private static int usage(CommandLine command, Exception cause) {
    command.getErr().println("sluice: " + Printable.of(String.valueOf(cause.getMessage())));
    command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return USAGE;
  }

  private static int explain(CommandLine command, Exception failure) throws Exception {
    if (failure instanceof IllegalArgumentException) {
      return usage(command, failure);
    } else if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      command.getErr().println("sluice: " + Printable.of(String.valueOf(failure.getMessage())));
      return FAILURE;
    } else if (failure.getCause() instanceof OutOfMemoryError exhausted) {
      throw exhausted;
    } else if (failure instanceof CompletionException
        && failure.getCause() instanceof Exception cause) {
      return explain(command, cause);
    }
    throw failure;
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "sluice "
            + Objects.requireNonNullElse(
                SluiceCommand.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
