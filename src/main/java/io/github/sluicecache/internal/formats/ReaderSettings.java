package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.columns.UnitOverrides;
import io.github.sluicecache.internal.formats.input.ByteText;
import io.github.sluicecache.internal.formats.values.ByteUnit;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes a reader from options given as text, for the tool and for programs alike. */
public final class ReaderSettings {
  private static final List<ColumnRole> NAMED =
      List.of(
          ColumnRole.KEY,
          ColumnRole.OP,
          ColumnRole.SIZE,
          ColumnRole.TIME,
          ColumnRole.OFFSET,
          ColumnRole.DEVICE,
          ColumnRole.STATUS);

  private final Map<String, String> unread = new HashMap<>();
  private final List<String> known = new ArrayList<>();
  private final ReaderOptions options;
  private final UnitOverrides overrides;
  private final List<String> remarks = new ArrayList<>();

  /** Takes the tool's flags, with or without their leading hyphens. */
  public ReaderSettings(Map<String, String> settings) {
    settings.forEach(
        (key, value) ->
            unread.put(
                Require.present("an option", key).replaceFirst("^--", ""),
                Require.present(key, value)));
    var columns = new EnumMap<ColumnRole, String>(ColumnRole.class);
    for (ColumnRole column : NAMED) {
      read(Names.of(column) + "-column", text -> columns.put(column, ByteText.of(column(text))));
    }
    options =
        new ReaderOptions(
            read("format", text -> Names.parse(FileFormat.class, text)),
            read("encoding", ReaderSettings::charset),
            Objects.requireNonNullElse(
                read("page-size", this::parsePageSize), ReaderOptions.DEFAULT.pageBytes()),
            Objects.requireNonNullElse(read("objects", Units::parseSwitch), false),
            Objects.requireNonNullElse(read("skip-bad-rows", Units::parseSwitch), false),
            columns);
    overrides =
        new UnitOverrides(
            read(
                "time-unit",
                text -> oneOf(TimestampUnit.named(text), text, "s, ms, us, ns or days")),
            read("offset-unit", text -> oneOf(ByteUnit.named(text), text, "bytes or sectors")),
            read("size-unit", text -> oneOf(ByteUnit.named(text), text, "bytes or sectors")),
            Objects.requireNonNullElse(
                read("ops", text -> OperationWords.parse(ByteText.of(text))), OperationWords.NONE));
    if (!unread.isEmpty()) {
      throw new IllegalArgumentException(
          "unknown options " + unread.keySet() + ": the options are " + known);
    }
  }

  public TraceFileReader reader(Consumer<String> notes) {
    remarks.forEach(notes);
    return new TraceFileReader(options, overrides, notes);
  }

  public long pageBytes() {
    return options.pageBytes();
  }

  private <T> @Nullable T read(String name, Function<String, @Nullable T> parser) {
    known.add(name);
    String text = unread.remove(name);
    try {
      return text == null ? null : parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--" + name + ": " + e.getMessage(), e);
    }
  }

  private static String column(String text) {
    if (text.isBlank() || text.matches("0+|-\\d+")) {
      throw new IllegalArgumentException("'" + text + "' is not a name, a number from 1, or none");
    }
    return text;
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("'" + name + "' is not an encoding that Java knows", e);
    }
  }

  /** Pages of 4,000 bytes would split nearly every aligned request in two. */
  private long parsePageSize(String text) {
    long bytes = Units.parseBytes(text);
    if (bytes % ByteUnit.SECTORS.bytes == 0 || !text.matches("(?i).*[KM]B\\s*")) {
      return bytes;
    }
    String binary = text.strip().replaceFirst("(?i)B$", "iB");
    remarks.add(
        "--page-size "
            + text
            + " is taken as "
            + binary
            + ". Write "
            + bytes
            + "B if you mean "
            + bytes
            + " bytes");
    return Units.parseBytes(binary);
  }

  private static <T> T oneOf(@Nullable T found, String text, String expected) {
    if (found == null) {
      throw new IllegalArgumentException("'" + text + "' is not " + expected);
    }
    return found;
  }
}
