package io.github.sluicecache.tool.command;

import io.github.sluicecache.internal.labeling.Labeler;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Exports the optimum's decisions. */
@Command(
    name = "label",
    description = "Writes, as CSV, what was known at each access and what the optimum did.",
    footer = "  sluice label web.csv.gz --capacity 5%% --out labels.csv")
final class LabelCommand implements Callable<Integer> {
  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Where to write. By default, standard output.")
  @Nullable Path out;

  @Mixin LabelOptions labelling;
  @Mixin TraceOptions input;
  @Mixin CommandOutput output;

  @Override
  public Integer call() throws IOException {
    input.checkOutput(out, LabelFile.HEADER);
    LoadedTrace loaded = input.load(output);
    LabelOptions.Teacher teacher = labelling.solve(loaded, output);
    var labels = new ArrayList<Label>();
    new Labeler(teacher.entries()).label(loaded.trace, teacher.schedule(), labels::add);
    if (out == null) {
      LabelFile.write(loaded.trace, labels, output.out());
    } else {
      AtomicFile.writeText(out, writer -> LabelFile.write(loaded.trace, labels, writer));
    }
    output.note(
        labels.size()
            + " labels; "
            + (teacher.schedule().tally().requests() - labels.size())
            + " accesses are too near the end to judge");
    return 0;
  }
}
