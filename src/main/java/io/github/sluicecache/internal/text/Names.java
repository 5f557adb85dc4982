package io.github.sluicecache.internal.text;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The spelling of enum constants in options, files and messages. */
public final class Names {
  private static final Pattern PUNCTUATION = Pattern.compile("[\\s_.#-]");

  private Names() {}

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns a name without its case, spaces or punctuation, for comparing with another. */
  public static String plain(String name) {
    return PUNCTUATION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  public static <E extends Enum<E>> E parse(Class<E> type, String name) {
    for (E constant : type.getEnumConstants()) {
      if (plain(constant.name()).equals(plain(name))) {
        return constant;
      }
    }
    throw new IllegalArgumentException(
        "'" + name + "' is not one of " + list(List.of(type.getEnumConstants())));
  }

  public static String list(Collection<? extends Enum<?>> constants) {
    return constants.stream().map(Names::of).collect(Collectors.joining(", "));
  }
}
