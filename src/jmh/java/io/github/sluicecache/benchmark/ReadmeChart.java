package io.github.sluicecache.benchmark;

import io.github.sluicecache.cost.Tally;
import io.github.sluicecache.suite.CacheKind;
import io.github.sluicecache.suite.Case;
import java.awt.Color;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.Styler;

/**
 * Draws the README's chart: every public trace at 5% of its keys, without Sluice and with only a
 * capacity set.
 */
public final class ReadmeChart {
  private record Row(String trace, Tally without, Tally with) {}

  private ReadmeChart() {}

  @SuppressWarnings("rawtypes") // The library's own signature.
  public static void main(String[] args) throws IOException {
    List<Case> cases = Case.of(Case.TRACES);
    // Each trace has three cases, from the smallest cache to the largest.
    List<Row> rows =
        IntStream.range(0, cases.size() / 3)
            .parallel()
            .mapToObj(i -> play(cases.get(3 * i + 1)))
            .sorted(Comparator.comparingDouble(row -> percentWritten(row)))
            .toList();
    rows.forEach(
        row ->
            System.out.printf(
                "%s: hits %.1f%% to %.1f%%, %.0f%% of the bytes%n",
                row.trace,
                100 * row.without.hitRatio(),
                100 * row.with.hitRatio(),
                percentWritten(row)));

    List<Chart> charts =
        List.of(
            chart(
                "Hit ratio, %",
                rows, row -> 100 * row.without.hitRatio(), row -> 100 * row.with.hitRatio()),
            chart(
                "Bytes written, % of those without Sluice",
                rows, row -> 100.0, ReadmeChart::percentWritten));
    BitmapEncoder.saveBitmap(charts, 2, 1, "docs/savings", BitmapEncoder.BitmapFormat.PNG);
  }

  private static Row play(Case subject) {
    return new Row(
        subject.name(),
        subject.admittingEverything(CacheKind.LRU),
        subject.play(CacheKind.LRU, subject.builder().seed(1).buildLong()));
  }

  private static double percentWritten(Row row) {
    return 100 * (double) row.with.bytesWritten() / (double) row.without.bytesWritten();
  }

  private static CategoryChart chart(
      String title, List<Row> rows, Function<Row, Double> without, Function<Row, Double> with) {
    CategoryChart chart = new CategoryChartBuilder().width(900).height(270).title(title).build();
    chart
        .getStyler()
        .setSeriesColors(new Color[] {new Color(0xb8b8b8), new Color(0x1f6fb2)})
        .setChartBackgroundColor(Color.WHITE)
        .setLegendPosition(Styler.LegendPosition.OutsideE)
        .setLegendBorderColor(Color.WHITE)
        .setPlotBorderVisible(false);
    chart
        .getStyler()
        .setXAxisLabelRotation(40)
        .setPlotGridVerticalLinesVisible(false)
        .setYAxisMin(0.0)
        .setYAxisMax(100.0);
    List<String> traces = rows.stream().map(Row::trace).toList();
    chart.addSeries("Without Sluice", traces, rows.stream().map(without).toList());
    chart.addSeries("With Sluice", traces, rows.stream().map(with).toList());
    return chart;
  }
}
