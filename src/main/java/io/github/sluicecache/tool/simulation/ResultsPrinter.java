package io.github.sluicecache.tool.simulation;

import static io.github.sluicecache.tool.output.NumberFormats.format;
import static io.github.sluicecache.tool.output.NumberFormats.percent;

import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.tool.output.NumberFormats;
import io.github.sluicecache.tool.output.ResultTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Prints the results of {@code simulate} or {@code optimal} for people, with a table for each
 * capacity.
 */
public final class ResultsPrinter {
  private final List<ResultTable.Row> rows;
  private final String nameColumn;
  private final boolean simulated;

  private ResultsPrinter(ResultTable results, String nameColumn) {
    this.rows = results.rows();
    this.nameColumn = nameColumn;
    this.simulated = nameColumn.equals("policy");
  }

  public static void printSimulation(ResultTable results, PrintWriter out) throws IOException {
    new ResultsPrinter(results, "policy").print(out);
  }

  public static void printOptima(ResultTable results, PrintWriter out) throws IOException {
    new ResultsPrinter(results, "algorithm").print(out);
  }

  private void print(PrintWriter out) throws IOException {
    out.print(
        format(
            "%,.0f requests%s%n",
            rows.get(0).value("requests"),
            rows.get(0).value("sample_rate") < 1 ? " in the sample" : ""));
    Map<String, List<ResultTable.Row>> groups =
        rows.stream()
            .collect(
                Collectors.groupingBy(
                    ResultsPrinter::cacheOf, LinkedHashMap::new, Collectors.toList()));
    for (List<ResultTable.Row> group : groups.values()) {
      ResultTable.Row first = group.get(0);
      Capacity capacity =
          Capacity.of(
              Long.parseLong(first.cell("capacity")),
              Names.parse(Capacity.Unit.class, first.cell("capacity_unit")));
      out.printf(
          "%nA cache of %s%s%n",
          capacity, simulated ? ", evicting by " + first.cell("eviction") : "");
      tableOf(group).write(ResultTable.Format.TABLE, out);
    }
    out.println();
    legend().forEach(out::println);
    out.flush();
  }

  private static String cacheOf(ResultTable.Row row) {
    return row.cell("capacity") + row.cell("capacity_unit") + row.cell("eviction");
  }

  private ResultTable tableOf(List<ResultTable.Row> group) {
    var table = new ResultTable();
    Optional<ResultTable.Row> always =
        group.stream().filter(ResultsPrinter::admitsEverything).findFirst();
    for (ResultTable.Row from :
        Stream.concat(
                group.stream().filter(ResultsPrinter::admitsEverything),
                group.stream().filter(row -> !admitsEverything(row)))
            .toList()) {
      ResultTable.Row row = table.add().text(nameColumn, from.cell(nameColumn));
      double written = from.value("bytes_written");
      if (varies("write_penalty")) {
        row.figure("write penalty", NumberFormats.rough(from.value("write_penalty")));
      }
      row.figure("hit ratio", percent(from.value("hit_ratio")));
      if (any(each -> Math.abs(each.value("byte_hit_ratio") - each.value("hit_ratio")) > 1e-6)) {
        row.figure("byte hit ratio", percent(from.value("byte_hit_ratio")));
      }
      if (has("ram_hits")) {
        row.figure("served by RAM", percent(from.value("ram_hits") / from.value("requests")));
      }
      if (!simulated) {
        row.figure("writes", NumberFormats.rough(from.value("inserts") + from.value("write_hits")));
      }
      row.figure("bytes written", Double.isNaN(written) ? "" : Units.roughBytes(written));
      always
          .map(baseline -> baseline.value("bytes_written"))
          .filter(most -> most > 0 && group.size() > 1)
          .ifPresent(
              most -> row.figure("compared with always", NumberFormats.share(written / most)));
      if (showsUtility()) {
        row.figure("utility", NumberFormats.rough(from.value("utility")));
      }
      if (has("share_of_optimum")) {
        row.figure("share of optimum", percent(from.value("share_of_optimum")));
      }
      if (!simulated) {
        if (any(each -> each.value("upper_bound") > each.value("utility"))) {
          row.figure("at most", NumberFormats.rough(from.value("upper_bound")));
        }
        row.text("method", from.cell("method"));
      }
    }
    return table;
  }

  private static boolean admitsEverything(ResultTable.Row row) {
    return row.cell("policy").equals("always");
  }

  /** With one policy beside admitting everything, the hits and the bytes say it all. */
  private boolean showsUtility() {
    return !simulated
        || has("share_of_optimum")
        || rows.stream().map(row -> row.cell(nameColumn)).distinct().count() > 2;
  }

  private List<String> legend() {
    var lines = new ArrayList<String>();
    lines.add(
        simulated
            ? "Each row replays the trace through one admission policy. More hits and fewer bytes"
                + " written are better."
            : "Each row is what an algorithm achieves when it knows the whole trace in advance.");
    if (any(ResultsPrinter::admitsEverything)) {
      lines.add(
          "'always' admits everything, as a cache does without Sluice."
              + (any(row -> row.cell("policy").equals("adaptive"))
                  ? " 'adaptive' is Sluice's default."
                  : ""));
    }
    if (showsUtility()) {
      lines.add(
          "Utility is the hits, less the cost of the writes"
              + (varies("write_penalty") || rows.get(0).value("write_penalty") == 0
                  ? "."
                  : " at a write penalty of " + rows.get(0).cell("write_penalty") + "."));
    }
    if (has("share_of_optimum")) {
      lines.add(
          "The optimum is the highest utility that a cache could reach if it knew the future"
              + (any(row -> row.cell("method").equals("bound")) ? ", or a bound on that." : "."));
    }
    return lines;
  }

  private boolean any(Predicate<ResultTable.Row> test) {
    return rows.stream().anyMatch(test);
  }

  private boolean has(String column) {
    return any(row -> !row.cell(column).isEmpty());
  }

  private boolean varies(String column) {
    return rows.stream().map(row -> row.cell(column)).distinct().count() > 1;
  }
}
