package io.github.sluicecache.internal.formats.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a line that is one JSON object. A nested field has a dotted name. Of an array, only the
 * plain values are read.
 */
public final class JsonLineReader {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int DEEPEST = 8;

  private JsonLineReader() {}

  public static void read(Line line, NamedFieldSyntax.Sink fields) throws BadRowException {
    try (JsonParser json = JSON.createParser(line.text())) {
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
