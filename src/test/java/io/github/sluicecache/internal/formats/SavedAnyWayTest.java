package io.github.sluicecache.internal.formats;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.sluicecache.Traces;
import io.github.sluicecache.internal.formats.Samples.Sample;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.values.FieldValues;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Every text format, saved in every way that people save files, gives the clean file's accesses.
 */
class SavedAnyWayTest {
  private static Map<String, byte[]> variants(Sample sample) throws IOException {
    String clean = sample.text();
    String mark = sample.separator();
    List<List<String>> rows =
        sample.format().kind == FileFormat.Kind.HEADED ? sample.withHeader() : sample.rows();
    String headed = Samples.join(sample.withHeader(), mark);
    Function<UnaryOperator<String>, List<List<String>>> each =
        change -> rows.stream().map(row -> row.stream().map(change).toList()).toList();
    UnaryOperator<String> dated =
        date ->
            Samples.join(
                rows.stream()
                    .map(
                        row ->
                            IntStream.range(0, row.size())
                                .mapToObj(
                                    i ->
                                        i == sample.time() && FieldValues.isNumber(row.get(i))
                                            ? date
                                            : row.get(i))
                                .toList())
                    .toList(),
                mark);

    var texts = new LinkedHashMap<String, String>();
    texts.put("byte-order mark", "\ufeff" + clean);
    texts.put("CRLF", clean.replace("\n", "\r\n"));
    texts.put("CR", clean.replace("\n", "\r"));
    texts.put("no last line end", clean.strip());
    texts.put("commas", Samples.join(rows, ","));
    texts.put("semicolons", Samples.join(rows, ";"));
    texts.put("tabs", Samples.join(rows, "\t"));
    texts.put("quoted", Samples.join(each.apply(field -> '"' + field + '"'), mark));
    texts.put("quoted with tabs", Samples.join(each.apply(field -> '"' + field + '"'), "\t"));
    texts.put("upper case", clean.toUpperCase(Locale.ROOT));
    texts.put("lower case", clean.toLowerCase(Locale.ROOT));
    texts.put("spaces", Samples.join(each.apply(field -> "  " + field + " "), mark));
    texts.put("blank rows", "\n" + clean.replace("\n", "\n \n,,,\n"));
    texts.put("header", headed);
    texts.put("title", "Export of 3 March 2024\n" + clean);
    texts.put("title and header", "Cache trace, week 12\n\n" + headed);
    texts.put("separator hint", "sep=;\n" + Samples.join(sample.withHeader(), ";"));
    texts.put("empty last column", Samples.join(rows, ",").replace("\n", ",\n"));
    for (String date :
        List.of(
            "2024-03-01T09:30:00.25Z",
            "2024-03-01 09:30:00",
            "3/1/2024 9:30:00 PM",
            "01.03.2024 09:30",
            "2024-03-01 09:30:00+01:00")) {
      texts.put("date " + date, dated.apply(date));
    }
    var variants = new LinkedHashMap<>(Samples.compressed(clean.getBytes(UTF_8)));
    texts.forEach((name, text) -> variants.put(name, text.getBytes(UTF_8)));
    for (String encoding :
        List.of("UTF-16", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "windows-1252", "IBM850")) {
      variants.put(encoding, clean.getBytes(Charset.forName(encoding)));
    }
    variants.put(
        "everything at once",
        Samples.compressed(
                ("\ufeffMy export\n" + Samples.join(sample.withHeader(), "\t"))
                    .replace("\n", "\r\n")
                    .getBytes(UTF_16LE))
            .get("gzip"));
    return variants;
  }

  @TestFactory
  List<DynamicTest> givesTheCleanResult() throws IOException {
    var tests = new ArrayList<DynamicTest>();
    for (Sample sample : Samples.all()) {
      List<String> expected = Traces.describe(Samples.read(sample.text(), sample.format()));
      variants(sample)
          .forEach(
              (name, content) ->
                  tests.add(
                      DynamicTest.dynamicTest(
                          sample + ": " + name,
                          () -> {
                            var notes = new ArrayList<String>();
                            String label = sample + ": " + name;
                            assertThat(
                                    Traces.describe(
                                        Samples.read(
                                            content,
                                            ReaderOptions.of(sample.format()),
                                            new ArrayList<>())))
                                .as(label)
                                .isEqualTo(expected);
                            assertThat(
                                    Traces.describe(
                                        Samples.read(content, ReaderOptions.DEFAULT, notes)))
                                .as(label)
                                .isEqualTo(expected);
                            assertThat(notes.get(0))
                                .as(label)
                                .contains("detected format " + sample.format());
                          })));
    }
    return tests;
  }

  @Property(seed = "11", tries = 1500)
  void aMutatedFileYieldsAResultOrOurOwnError(@ForAll long seed) throws IOException {
    var random = new SplittableRandom(seed);
    int choice = random.nextInt(SAMPLES.size() + 1);
    byte[] content =
        choice == SAMPLES.size()
            ? new byte[240]
            : SAMPLES.get(choice).text().getBytes(random.nextInt(8) == 0 ? UTF_16LE : UTF_8);
    if (random.nextInt(5) == 0) {
      content =
          Samples.compressed(content).get(List.of("gzip", "xz", "zstd").get(random.nextInt(3)));
    }
    String telling = "\",;\t \n\r-+.:/E90\0";
    for (int mutations = random.nextInt(1, 6); mutations > 0; mutations--) {
      int at = random.nextInt(random.nextBoolean() ? content.length : Math.min(40, content.length));
      switch (random.nextInt(4)) {
        case 0 -> content[at] = (byte) random.nextInt();
        case 1 -> content = Arrays.copyOf(content, at + 1);
        case 2 ->
            Arrays.fill(content, at, Math.min(content.length, at + random.nextInt(25)), (byte) '9');
        default -> content[at] = (byte) telling.charAt(random.nextInt(telling.length()));
      }
    }
    try {
      FileFormat format =
          random.nextInt(4) == 0
              ? null
              : choice == SAMPLES.size() ? FileFormat.ORACLE_GENERAL : SAMPLES.get(choice).format();
      assertThat(Samples.read(content, ReaderOptions.of(format), new ArrayList<>()).length())
          .isPositive();
    } catch (TraceReadException e) {
      assertThat(e).hasMessageStartingWith("t: ");
    }
  }

  private static final List<Sample> SAMPLES = Samples.all();
}
