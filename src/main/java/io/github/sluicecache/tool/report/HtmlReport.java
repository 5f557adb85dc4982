package io.github.sluicecache.tool.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.tool.advise.RecommendationPrinter;
import io.github.sluicecache.tool.output.ResultTable;
import io.github.sluicecache.tool.simulation.Capacity;
import io.github.sluicecache.tool.simulation.OptimalFrontier;
import io.github.sluicecache.tool.simulation.SimulationRun;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the results of some runs as one page that needs no network. */
public final class HtmlReport {
  /** Every report has this near its start. */
  public static final String SIGNATURE = "<title>Sluice report";

  private static final String CHARTS = "/META-INF/resources/webjars/echarts/5.3.1/";
  private static final Pattern SLOT = Pattern.compile("/\\*(CHARTS|NOTICE|DATA|SCRIPT)\\*/");

  private HtmlReport() {}

  /** Writes a comparison of runs. A cache with a memory tier has no frontier. */
  public static void write(
      Path file,
      String title,
      List<String> notes,
      List<SimulationRun> runs,
      @Nullable OptimalFrontier frontier)
      throws IOException {
    write(file, data(title, notes, runs, frontier, null));
  }

  /** Writes a recommendation, which opens with its findings and its settings. */
  public static void write(
      Path file,
      String title,
      List<String> notes,
      RecommendationPrinter printer,
      @Nullable OptimalFrontier frontier)
      throws IOException {
    List<SimulationRun> runs =
        List.of(printer.recommendation.always.run(), printer.recommendation.best.run());
    write(
        file,
        data(
            title,
            Stream.concat(printer.assumptions.stream(), notes.stream()).toList(),
            runs,
            frontier,
            printer));
  }

  private static void write(Path file, String data) throws IOException {
    Map<String, String> parts =
        Map.of(
            "CHARTS",
            resource(CHARTS + "dist/echarts.min.js"),
            "NOTICE",
            "/* " + resource(CHARTS + "NOTICE") + " */",
            "SCRIPT",
            resource("report.js"),
            "DATA",
            data);
    // One pass, so that a slot's marker inside the user's text is not filled in turn.
    String page =
        SLOT.matcher(resource("report.html"))
            .replaceAll(slot -> Matcher.quoteReplacement(parts.getOrDefault(slot.group(1), "")));
    AtomicFile.writeText(file, out -> out.write(page));
  }

  private static String data(
      String title,
      List<String> notes,
      List<SimulationRun> runs,
      @Nullable OptimalFrontier frontier,
      @Nullable RecommendationPrinter printer)
      throws IOException {
    var results = new ResultTable();
    var timeline = new ResultTable();
    var optima = new ResultTable();
    var caches = new HashSet<Capacity>();
    for (int i = 0; i < runs.size(); i++) {
      SimulationRun run = runs.get(i);
      run.addTo(results);
      for (Tally tally : run.timeline()) {
        timeline
            .add()
            .count("run", i)
            .count("requests", tally.requests())
            .count("hits", tally.hits())
            .count("bytes_written", tally.bytesWritten());
      }
      if (frontier != null && caches.add(run.capacity)) {
        CostMode mode = run.cost.mode();
        for (OptimalFrontier.Point point :
            printer == null
                ? frontier.curve(run.capacity, mode)
                : frontier.estimatedCurve(run.capacity, mode)) {
          optima
              .add()
              .count("capacity", run.capacity.value())
              .text("capacity_unit", Names.of(run.capacity.unit()))
              .number("hit_ratio", point.hitRatio())
              .count("bytes_written", point.bytesWritten())
              .text("method", point.exact() ? "exact" : "approximate");
        }
      }
    }
    var text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      json.writeStringField("title", title);
      json.writeFieldName("notes");
      json.writeArray(notes.toArray(String[]::new), 0, notes.size());
      for (var table :
          List.of(
              Map.entry("runs", results),
              Map.entry("timeline", timeline),
              Map.entry("optima", optima))) {
        json.writeFieldName(table.getKey());
        table.getValue().writeJson(json);
      }
      if (printer != null) {
        writeAdvice(printer, json);
      }
      json.writeEndObject();
    }
    // Inside a script element only < can start markup, and JSON has it only within strings.
    return text.toString().replace("<", "\\u003c");
  }

  private static void writeAdvice(RecommendationPrinter printer, JsonGenerator json)
      throws IOException {
    List<String> findings = printer.findings;
    json.writeObjectFieldStart("advice");
    json.writeFieldName("verdict");
    json.writeArray(findings.toArray(String[]::new), 0, findings.size());
    json.writeStringField("settingsTitle", printer.settingsTitle());
    json.writeStringField("code", printer.recommendation.best.settings().code());
    json.writeStringField("configuration", printer.recommendation.best.settings().configuration());
    json.writeStringField("command", printer.command());
    json.writeNumberField("capacity", printer.recommendation.sweep.capacity.value());

    json.writeFieldName("outcomes");
    printer.tradeOff().writeJson(json);
    json.writeFieldName("comparison");
    printer.comparison().writeJson(json);
    json.writeFieldName("settings");
    printer.settingsTried().writeJson(json);
    json.writeFieldName("capacities");
    printer.capacities().writeJson(json);
    json.writeEndObject();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = HtmlReport.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException("the report needs " + name + ", which is not on the class path");
      }
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
