package io.github.sluicecache.trace.io;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a line that is one JSON object. A nested field has a dotted name. Of an array, only the
 * plain values are read.
 */
final class JsonLine {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int DEEPEST = 8;

  private JsonLine() {}

  static void read(Line line, Records.Sink fields) throws BadRow {
    try (JsonParser json = JSON.createParser(line.bytes, line.start, line.end - line.start)) {
      if (json.nextToken() == JsonToken.START_OBJECT) {
        readObject(json, "", 0, fields);
        if (json.nextToken() == null) {
          return;
        }
      }
    } catch (IOException ignored) {
      // The parser's own message would quote the whole line.
    }
    throw new BadRow(BadRow.quote(line.text()) + " is not one whole JSON object");
  }

  private static void readObject(JsonParser json, String prefix, int depth, Records.Sink fields)
      throws IOException {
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
