package io.github.sluicecache.tool.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.sluicecache.internal.formats.TraceFileReader;
import io.github.sluicecache.internal.formats.Workload;
import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.hash.KeySample;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import io.github.sluicecache.trace.Operation;
import io.github.sluicecache.trace.Trace;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The options that say which accesses to read, and the reading of them. */
final class TraceOptions {
  static final int STREAMED_PART = 1 << 18;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Parameters(
      paramLabel = "TRACE",
      arity = "1..*",
      showDefaultValue = CommandLine.Help.Visibility.NEVER,
      description =
          "Files to read in order, - for standard input, or a synthetic workload such as"
              + " synthetic:mixed or synthetic:zipf,keys=5000,writes=0.3.")
  List<String> sources = new ArrayList<>();

  @Mixin ReadingOptions reading;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "Stop after N accesses, counted after splitting into pages.")
  @Nullable Long limit;

  @Option(
      names = "--sample",
      paramLabel = "RATE",
      description = "Keep this share of the keys, and scale capacities to match.")
  private double sampleRate = 1;

  @Option(names = "--seed", description = "The seed of sampling and hashing.")
  long seed = 1;

  private double recordedRate;
  private boolean needsTimes;
  private boolean showsTimes;
  private String assumedTimeUnit = "";

  /** Makes reading fail where the unit of a file's times is unclear. */
  void needTimes() {
    needsTimes = true;
  }

  /** Lets a unit be assumed, for a command that only shows times and says what it assumed. */
  void showTimes() {
    showsTimes = true;
  }

  String assumedTimeUnit() {
    return assumedTimeUnit;
  }

  String name() {
    return String.join(" ", sources);
  }

  /** Returns the share of all keys that is read, which is known once reading has begun. */
  KeySample sample() {
    return new KeySample(sampleRate * (recordedRate == 0 ? 1 : recordedRate), seed);
  }

  long pageBytes() {
    return reading.parse().pageBytes();
  }

  /**
   * Refuses, before any work, an output file that cannot be written, is one of the traces, or is of
   * another kind.
   *
   * @param signature what a file of the output's kind has near its start
   */
  void checkOutput(@Nullable Path output, String signature) throws IOException {
    if (output == null) {
      return;
    }
    AtomicFile.requireWritable(output);
    for (String source : sources) {
      if (Files.exists(output)
          && new File(source).exists()
          && Files.isSameFile(output, Path.of(source))) {
        throw new IllegalArgumentException(
            output + " is a trace being read, and will not be overwritten");
      }
    }
    if (Files.exists(output) && Files.size(output) > 0) {
      try (InputStream in = Files.newInputStream(output)) {
        if (!new String(in.readNBytes(1024), ISO_8859_1).contains(signature)) {
          throw new IllegalArgumentException(
              output + " is a file of another kind, and will not be overwritten");
        }
      }
    }
  }

  LoadedTrace load(CommandOutput output) throws IOException {
    var whole = new ArrayList<Trace>();
    stream(output, Integer.MAX_VALUE, whole::add);
    return new LoadedTrace(whole.get(0), sample());
  }

  /**
   * Reads the accesses in parts of the given length, while the consumer wants more. There is at
   * least one part.
   */
  void stream(CommandOutput output, int partLength, Predicate<Trace> consumer) throws IOException {
    TraceFileReader reader = reading.parse().reader(output::note);
    var parts = new Parts(partLength, consumer, output);
    if (sampleRate < 1) {
      output.note(
          "sampling keys at rate "
              + sampleRate
              + ": capacities and counts are those of the sample");
    }
    for (String source : sources) {
      boolean more;
      if (source.startsWith(Workload.PREFIX)) {
        Workload workload = Workload.parse(source.substring(Workload.PREFIX.length()));
        output.note(source + ": a synthetic workload");
        parts.beginFile(AccessConsumer.Source.plain(source));
        more = workload.generate(parts);
      } else if (source.equals("-")) {
        more =
            reader.read(((SluiceCommand) command.root().userObject()).in, "standard input", parts);
      } else {
        more = reader.read(Path.of(source), parts);
      }
      if (!more) {
        break;
      }
    }
    parts.finish();
  }

  /** Applies the limit and the sample, and cuts what is left into parts. */
  private final class Parts implements AccessConsumer {
    private final int length;
    private final Predicate<Trace> consumer;
    private final KeySample sample = new KeySample(sampleRate, seed);
    private final CommandOutput output;
    private long remaining = limit == null ? Long.MAX_VALUE : Require.atLeast("--limit", limit, 1);
    private Trace.Builder part = Trace.builder();
    private boolean empty = true;
    private boolean wanted = true;

    Parts(int length, Predicate<Trace> consumer, CommandOutput output) {
      this.output = output;
      this.length = length;
      this.consumer = consumer;
    }

    @Override
    public void beginFile(Source source) {
      String file = source.name();
      double rate = source.sampleRate();
      assumedTimeUnit =
          source.assumedTimeUnit().isEmpty() ? assumedTimeUnit : source.assumedTimeUnit();
      if (source.timesUnclear()
          && (needsTimes || (showsTimes && source.assumedTimeUnit().isEmpty()))) {
        throw new IllegalArgumentException(
            file
                + ": the unit of its times is unclear, and the result depends on it: give"
                + " --time-unit s, ms, us, ns or days");
      }
      if (recordedRate != 0 && rate != recordedRate) {
        throw new IllegalArgumentException(
            file
                + " holds keys at sample rate "
                + rate
                + " and the files before it at "
                + recordedRate
                + ": read them apart");
      } else if (recordedRate == 0 && rate < 1) {
        output.note(
            file
                + ": a recording of the keys at sample rate "
                + rate
                + ". Give the real cache's capacity and budget, which are scaled to match");
      }
      recordedRate = rate;
    }

    @Override
    public boolean accept(long key, Operation operation, long bytes, double seconds) {
      if (sample.contains(key)) {
        if (part.length() == length) {
          wanted = consumer.test(part.build());
          part = Trace.builder();
        }
        part.add(key, operation, bytes, seconds);
        empty &= operation == Operation.DELETE;
      }
      return wanted && (operation == Operation.DELETE || --remaining > 0);
    }

    @SuppressWarnings("ReturnValueIgnored") // There is no more to want.
    void finish() throws IOException {
      if (empty) {
        throw new IOException(
            name()
                + ": no reads or writes"
                + (sampleRate < 1 ? " are in the sample; raise --sample" : ""));
      } else if (wanted) {
        consumer.test(part.build());
      }
    }
  }
}
