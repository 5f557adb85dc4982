package io.github.sluicecache.tool.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the {@code simulate} command that reads a trace just as {@code advise} did. */
final class RepeatCommand {
  /** The options that both commands have, besides those that say how to read a file. */
  private static final Set<String> SHARED =
      Set.of("--limit", "--sample", "--seed", "--rate", "--ram", "--eviction");

  private RepeatCommand() {}

  /**
   * @param settings the options that give the admitter's settings
   * @param withoutTimes whether the trace's times were set aside
   */
  static String of(
      CommandLine.ParseResult advise, List<String> traces, String settings, boolean withoutTimes) {
    Set<String> reading =
        CommandSpec.forAnnotatedObject(new ReadingOptions()).optionsMap().keySet();
    var words = new ArrayList<>(List.of("sluice", "simulate"));
    // A file whose name starts with a hyphen would be taken for an option.
    traces.forEach(trace -> words.add(quoted(trace.matches("(?s)-.+") ? "./" + trace : trace)));
    words.add(settings);
    for (OptionSpec option : advise.matchedOptionsSet()) {
      String name = option.longestName();
      if ((SHARED.contains(name) || reading.contains(name))
          && !(withoutTimes && name.equals("--time-column"))) {
        String value = option.originalStringValues().stream().findFirst().orElse("");
        words.add(
            option.arity().max() == 0
                ? name + (value.equals("false") ? "=false" : "")
                : name + (value.startsWith("-") ? "=" : " ") + quoted(value));
      }
    }
    if (withoutTimes) {
      words.add("--time-column none");
    }
    return String.join(" ", words);
  }

  /** Makes a user's text one word to a shell, on one line. */
  static String quoted(String text) {
    if (text.matches("[\\w@%+=:,./-]+")) {
      return text;
    } else if (text.chars().noneMatch(Character::isISOControl)) {
      return "'" + text.replace("'", "'\\''") + "'";
    }
    return text.chars()
        .mapToObj(
            c ->
                (Character.isISOControl(c) || c == '\'' || c == '\\')
                    ? String.format("\\x%02x", c)
                    : Character.toString(c))
        .collect(Collectors.joining("", "$'", "'"));
  }
}
