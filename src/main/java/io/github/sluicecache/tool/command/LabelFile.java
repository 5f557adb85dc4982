package io.github.sluicecache.tool.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.Features;
import io.github.sluicecache.model.Label;
import io.github.sluicecache.trace.Trace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Labels as CSV. Every cell is a number or a hexadecimal key, and every row has the format's
 * version.
 */
final class LabelFile {
  private static final String VERSION = "1";
  static final String HEADER = "format,index,key,bytes,is_write,count,age,was_write,hit,hold";

  private LabelFile() {}

  static void write(Trace trace, List<Label> labels, Writer out) throws IOException {
    out.write(HEADER + "\n");
    for (Label label : labels) {
      Features known = label.features();
      out.write(
          VERSION
              + ","
              + label.index()
              + ",k"
              + Long.toHexString(trace.key(label.index()))
              + ","
              + trace.bytes(label.index())
              + bit(known.isWrite())
              + ","
              + known.count()
              + ","
              + known.age()
              + bit(known.wasWrite())
              + bit(label.hit())
              + bit(label.hold())
              + "\n");
    }
    out.flush();
  }

  private static String bit(boolean value) {
    return value ? ",1" : ",0";
  }

  static List<Label> read(Path file) throws IOException {
    var labels = new ArrayList<Label>();
    try (var rows = CsvReader.builder().detectBomHeader(true).ofNamedCsvRecord(file, ISO_8859_1)) {
      for (NamedCsvRecord row : rows) {
        if (!row.getHeader().containsAll(List.of("index", "hold"))) {
          throw new IllegalArgumentException("these are not labels written by 'sluice label'");
        } else if (!row.getField(0).equals(VERSION)) {
          throw new IllegalArgumentException(
              "label format "
                  + BadRowException.quote(row.getField(0))
                  + " needs a newer Sluice; this one reads format "
                  + VERSION);
        }
        labels.add(
            new Label(
                Integer.parseInt(row.getField("index")),
                new Features(
                    flag(row, "is_write"),
                    Integer.parseInt(row.getField("count")),
                    Double.parseDouble(row.getField("age")),
                    flag(row, "was_write")),
                flag(row, "hit"),
                flag(row, "hold")));
      }
    } catch (IllegalArgumentException
        | UncheckedIOException
        | CsvParseException
        | NoSuchElementException e) {
      throw new IOException(file + ": after " + labels.size() + " labels: " + e.getMessage(), e);
    } catch (IOException e) {
      throw new IOException(file + ": " + AtomicFile.reason(e), e);
    }
    return labels;
  }

  private static boolean flag(NamedCsvRecord row, String column) {
    return Require.inRange(column, Integer.parseInt(row.getField(column)), 0, 1) == 1;
  }
}
