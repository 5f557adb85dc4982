package io.github.sluicecache.tool.command;

import static java.util.Objects.requireNonNull;

import io.github.sluicecache.learning.Trainer;
import io.github.sluicecache.model.AdmissionModel;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.simulation.LoadedTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Fits a model for the learned policy. */
@Command(
    name = "train",
    description = "Fits an admission model to the optimum's decisions.",
    footer = {
      "  sluice train monday.csv --capacity 20000 --out web.model",
      "  sluice simulate tuesday.csv --capacity 20000 --policy learned,fomo --model web.model"
    })
final class TrainCommand implements Callable<Integer> {
  @Option(
      names = "--out",
      paramLabel = "FILE",
      required = true,
      description = "Where to save the model.")
  @Nullable Path out;

  @Option(
      names = "--from-labels",
      description =
          "The files hold labels from 'label', not traces. The threshold is then not tuned.")
  boolean fromLabels;

  @Option(
      names = "--threshold",
      paramLabel = "P",
      description = "Admit from this chance on. By default, the best on the trace.")
  @Nullable Double threshold;

  @Mixin LabelOptions labelling;
  @Mixin TraceOptions input;
  @Mixin CommandOutput output;

  @Override
  public Integer call() throws IOException {
    input.checkOutput(out, "SLUICE-MODEL");
    AdmissionModel model = fromLabels ? fitToLabels() : fitToTrace();
    if (threshold != null) {
      model = model.withThreshold(threshold);
    }
    model.write(requireNonNull(out));
    var table = new ResultTable();
    table.add().text("model", out.toString()).number("threshold", model.threshold());
    output.print(table);
    return 0;
  }

  private AdmissionModel fitToLabels() throws IOException {
    var labels = new ArrayList<Label>();
    for (String source : input.sources) {
      labels.addAll(LabelFile.read(Path.of(source)));
    }
    return AdmissionModel.fit(labels);
  }

  private AdmissionModel fitToTrace() throws IOException {
    LoadedTrace loaded = input.load(output);
    LabelOptions.Teacher teacher = labelling.solve(loaded, output);
    return Trainer.train(
        loaded.trace, teacher.schedule(), teacher.entries(), labelling.costs.model());
  }
}
