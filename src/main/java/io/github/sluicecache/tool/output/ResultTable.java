package io.github.sluicecache.tool.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.github.sluicecache.cost.Tally;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Rows of named results, and the three ways to print them. */
public final class ResultTable {
  /** How to print. */
  public enum Format {
    TABLE,
    CSV,
    JSON
  }

  private final List<Row> rows = new ArrayList<>();
  private final Set<String> columns = new LinkedHashSet<>();

  /** The columns of text that hold figures, and so are aligned on the right. */
  private final Set<String> figures = new HashSet<>();

  /** One result. A cell is text or a number, and a cell that does not apply is left out. */
  public final class Row {
    private final Map<String, Object> cells = new HashMap<>();

    public Row text(String column, String value) {
      return put(column, value);
    }

    /** Adds a figure that is already written for people. */
    public Row figure(String column, String value) {
      figures.add(column);
      return put(column, value);
    }

    public Row count(String column, long value) {
      return put(column, BigDecimal.valueOf(value));
    }

    /** Adds a number, rounded to hide the noise of binary fractions. */
    public Row number(String column, double value) {
      return Math.abs(value) < 0.001
          ? significant(column, value)
          : rounded(column, value, exact -> exact.setScale(6, RoundingMode.HALF_EVEN));
    }

    /** Adds an estimate, to three digits. */
    public Row significant(String column, double value) {
      return rounded(column, value, exact -> exact.round(new MathContext(3)));
    }

    /** Adds a setting, which the user may pass back to the tool. */
    public Row exact(String column, double value) {
      return rounded(column, value, exact -> exact);
    }

    private Row rounded(String column, double value, UnaryOperator<BigDecimal> rounding) {
      columns.add(column);
      return Double.isFinite(value)
          ? put(column, rounding.apply(BigDecimal.valueOf(value)).stripTrailingZeros())
          : this;
    }

    /** Fills the columns of {@link #tally} for a bound, which has no writes to count. */
    public Row bound(long requests, double hits, double utility) {
      return count("requests", requests)
          .number("hits", hits)
          .number("inserts", Double.NaN)
          .number("write_hits", Double.NaN)
          .number("utility", utility)
          .number("hit_ratio", hits / (double) requests)
          .number("byte_hit_ratio", Double.NaN)
          .number("bytes_written", Double.NaN);
    }

    public Row tally(Tally tally, double utility) {
      // With no bytes requested the ratio is 1 by convention, which a table must not show beside
      // misses.
      boolean sizesKnown =
          tally.byteHitRatio() < 1 || tally.misses() == 0 || tally.bytesWritten() > 0;
      return count("requests", tally.requests())
          .count("hits", tally.hits())
          .count("inserts", tally.inserts())
          .count("write_hits", tally.writeHits())
          .number("utility", utility)
          .number("hit_ratio", tally.hitRatio())
          .number("byte_hit_ratio", sizesKnown ? tally.byteHitRatio() : Double.NaN)
          .count("bytes_written", tally.bytesWritten());
    }

    private Row put(String column, Object value) {
      columns.add(column);
      cells.put(column, value);
      return this;
    }

    /** Returns a cell's number, or NaN if it has none. */
    public double value(String column) {
      return cells.get(column) instanceof BigDecimal number ? number.doubleValue() : Double.NaN;
    }

    public String cell(String column) {
      Object cell = cells.getOrDefault(column, "");
      return cell instanceof BigDecimal number ? number.toPlainString() : cell.toString();
    }
  }

  public Row add() {
    var row = new Row();
    rows.add(row);
    return row;
  }

  public List<Row> rows() {
    return rows;
  }

  public void write(Format format, Writer out) throws IOException {
    switch (format) {
      case TABLE -> writeAligned(out);
      case CSV -> writeCsv(out);
      case JSON -> writeJson(out);
    }
    out.flush();
  }

  private void writeAligned(Writer out) throws IOException {
    List<StringBuilder> lines =
        Stream.generate(StringBuilder::new).limit(rows.size() + 1L).toList();
    for (String column : columns) {
      List<String> cells =
          Stream.concat(
                  Stream.of(column),
                  rows.stream().map(row -> row.cell(column).replaceAll("\\p{Cc}", "?")))
              .toList();

      boolean numeric =
          figures.contains(column)
              || rows.stream().anyMatch(row -> row.cells.get(column) instanceof BigDecimal);
      String pattern =
          "%"
              + (numeric ? "" : "-")
              + cells.stream().mapToInt(String::length).max().orElseThrow()
              + "s  ";
      for (int i = 0; i < cells.size(); i++) {
        lines.get(i).append(String.format(pattern, cells.get(i)));
      }
    }
    for (StringBuilder line : lines) {
      out.write(line.toString().stripTrailing() + "\n");
    }
  }

  private void writeCsv(Writer out) throws IOException {
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    csv.writeRecord(columns);
    for (Row row : rows) {
      csv.writeRecord(
          columns.stream()
              .map(
                  column ->
                      row.cells.get(column) instanceof String text
                          ? asText(text)
                          : row.cell(column))
              .toList());
    }
    csv.flush();
  }

  /** A spreadsheet runs a cell that starts like a formula, and may start a cell at ; or a tab. */
  private static String asText(String text) {
    return text.replaceAll("(^|[;\\t\\r\\n])(?=[\\s\"]*[=+\\-@])", "$1'");
  }

  private void writeJson(Writer out) throws IOException {
    JsonGenerator json = new JsonFactory().createGenerator(out).useDefaultPrettyPrinter();
    writeJson(json);
    json.writeRaw('\n');
    json.flush();
  }

  public void writeJson(JsonGenerator json) throws IOException {
    json.writeStartArray();
    for (Row row : rows) {
      json.writeStartObject();
      for (String column : columns) {
        Object cell = row.cells.get(column);
        json.writeFieldName(column);
        if (cell instanceof BigDecimal number) {
          json.writeNumber(number.toPlainString());
        } else {
          json.writeString((String) cell);
        }
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
