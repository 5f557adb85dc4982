package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Reads the lines of a W3C extended log, as CloudFront and IIS write it. A {@code #Fields} line
 * names the fields of the lines after it, and may come again with others. Not thread-safe.
 */
public final class W3cLineReader implements NamedFieldSyntax.Reader {
  private static final Pattern FIELDS = Pattern.compile("(?i)\"?#Fields:(.*)");
  private static final Pattern SPACED = Pattern.compile("\"[^\"]*+\"|\\S++");

  private List<String> names = List.of();

  public static boolean namesFields(Line line) {
    return FIELDS.matcher(line.text().strip()).matches();
  }

  @Override
  public void read(Line line, NamedFieldSyntax.Sink fields) throws BadRowException {
    String text = line.text().strip();
    Matcher directive = FIELDS.matcher(text);
    if (directive.matches()) {
      names = List.of(directive.group(1).replace('"', ' ').strip().split("\\s+", -1));
      return;
    } else if (text.startsWith("#")) {
      return;
    }
    List<String> values =
        text.indexOf('\t') >= 0
            ? List.of(text.split("\t", -1))
            : SPACED.matcher(text).results().map(MatchResult::group).toList();
    if (values.size() != names.size()) {
      throw new BadRowException(
          "found " + values.size() + " fields, but #Fields names " + names.size());
    }
    int date = indexOf("date");
    int time = indexOf("time");
    for (int i = 0; i < names.size(); i++) {
      String day = (i == time && date >= 0) ? values.get(date).strip() + " " : "";
      fields.scalar(names.get(i).toLowerCase(Locale.ROOT), day + values.get(i).strip());
    }
  }

  private int indexOf(String name) {
    return IntStream.range(0, names.size())
        .filter(i -> names.get(i).equalsIgnoreCase(name))
        .findFirst()
        .orElse(-1);
  }
}
