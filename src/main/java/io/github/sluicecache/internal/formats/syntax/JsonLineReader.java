package io.github.sluicecache.internal.formats.syntax;

import static java.nio.charset.StandardCharsets.UTF_16BE;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.ByteText;
import io.github.sluicecache.internal.formats.input.Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a line that is one JSON object. A nested field has a dotted name. Of an array, only the
 * plain values are read.
 */
public final class JsonLineReader {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int DEEPEST = 8;

  /** An escaped backslash, or else the escapes of characters beyond ASCII. */
  private static final Pattern WIDE_ESCAPES =
      Pattern.compile("\\\\\\\\|((?:\\\\u(?!00[0-7])\\p{XDigit}{4})++)");

  private JsonLineReader() {}

  /** A key must be the same whether or not its writer escaped it. */
  private static String withoutWideEscapes(String text) {
    return !text.contains("\\u")
        ? text
        : WIDE_ESCAPES
            .matcher(text)
            .replaceAll(
                match ->
                    match.group(1) == null
                        ? Matcher.quoteReplacement(match.group())
                        : ByteText.of(
                            new String(
                                HexFormat.of().parseHex(match.group().replace("\\u", "")),
                                UTF_16BE)));
  }

  public static void read(Line line, NamedFieldSyntax.Sink fields) throws BadRowException {
    try (JsonParser json = JSON.createParser(withoutWideEscapes(line.text()))) {
      if (json.nextToken() == JsonToken.START_OBJECT) {
        readObject(json, "", 0, fields);
        if (json.nextToken() == null) {
          return;
        }
      }
    } catch (IOException ignored) {
      // The parser's own message would quote the whole line.
    }
    throw new BadRowException(BadRowException.quote(line.text()) + " is not one whole JSON object");
  }

  private static void readObject(
      JsonParser json, String prefix, int depth, NamedFieldSyntax.Sink fields) throws IOException {
    for (String name; (name = json.nextFieldName()) != null; ) {
      JsonToken value = json.nextToken();
      if (value == JsonToken.START_OBJECT && depth < DEEPEST) {
        readObject(json, prefix + name + ".", depth + 1, fields);
      } else if (value == JsonToken.START_ARRAY) {
        fields.list(prefix + name, readArray(json));
      } else if (value.isStructStart()) {
        json.skipChildren();
      } else {
        fields.scalar(prefix + name, value == JsonToken.VALUE_NULL ? "" : json.getText());
      }
    }
  }

  private static List<String> readArray(JsonParser json) throws IOException {
    var values = new ArrayList<String>();
    for (JsonToken value; (value = json.nextToken()) != JsonToken.END_ARRAY; ) {
      if (value.isStructStart()) {
        json.skipChildren();
      } else if (value != JsonToken.VALUE_NULL) {
        values.add(json.getText());
      }
    }
    return values;
  }
}
