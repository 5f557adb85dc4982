package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Row;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The output of Redis' MONITOR, as a row of time, command and key for each key that a command
 * names.
 */
final class RedisMonitorSyntax implements LineSyntax {
  private static final Pattern HEAD = Pattern.compile("\\+?(\\d+\\.\\d+) \\[(\\d+) \\S+] (?=\")");
  private static final Pattern CHATTER = Pattern.compile("\\+?OK|\\^C.*");
  private static final Pattern WORD = Pattern.compile("\"([^\"\\\\]*+(?:\\\\.[^\"\\\\]*+)*+)\"");

  @Override
  public void split(Line line, Row row, Rows rows) throws BadRowException {
    String text = line.text().strip();
    Matcher head = HEAD.matcher(text);
    if (CHATTER.matcher(text).matches()) {
      return;
    }
    List<String> words =
        head.lookingAt()
            ? WORD.matcher(text)
                .region(head.end(), text.length())
                .results()
                .map(word -> word.group(1))
                .toList()
            : List.of();
    if (words.isEmpty() || !text.endsWith("\"")) {
      throw new BadRowException(BadRowException.quote(text) + " is not a line of MONITOR");
    }
    int stride =
        switch (words.get(0).toLowerCase(Locale.ROOT)) {
          case "mget", "del", "unlink" -> 1;
          case "mset", "msetnx" -> 2;
          default -> words.size();
        };
    for (int i = 1; i < Math.max(2, words.size()); i += stride) {
      // Each database has keys of its own.
      rows.accept(
          row.set(
              List.of(
                  head.group(1),
                  words.get(0),
                  head.group(2) + ":" + (i < words.size() ? words.get(i) : ""))));
    }
  }

  @Override
  public String toString() {
    return "";
  }
}
