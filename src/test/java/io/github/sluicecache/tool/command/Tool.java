package io.github.sluicecache.tool.command;

import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;

/** One run of the tool in this process. */
record Tool(int code, String out, String err) {
  static Tool run(String line, Object... more) {
    return feed(new byte[0], line, more);
  }

  /** Runs the words of the line, followed by the other arguments as they are. */
  static Tool feed(byte[] input, String line, Object... more) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] args =
        Stream.concat(Stream.of(line.split(" ", -1)), Stream.of(more).map(Object::toString))
            .toArray(String[]::new);
    int code =
        SluiceCommand.run(
            new ByteArrayInputStream(input), new PrintWriter(out), new PrintWriter(err), args);
    return new Tool(code, out.toString(), err.toString());
  }

  List<String> column(String name) {
    assertThat(code).as(err).isZero();
    return CsvReader.builder().ofNamedCsvRecord(out).stream()
        .map(row -> row.getField(name))
        .toList();
  }

  List<Double> numbers(String name) {
    return column(name).stream().map(Double::valueOf).toList();
  }
}
