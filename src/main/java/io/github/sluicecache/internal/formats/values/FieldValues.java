package io.github.sluicecache.internal.formats.values;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.hash.Hashing;
import java.math.BigInteger;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The meaning of a field's text, which is the same in every format. */
public final class FieldValues {
  private static final Pattern HEX = Pattern.compile("0[xX]\\p{XDigit}{1,15}");
  private static final Pattern THOUSANDS = Pattern.compile("\\d{1,3}(,\\d{3}){1,6}");
  private static final Pattern ROUNDED = Pattern.compile("\\d([.,]\\d+)?[eE]\\+\\d{1,3}");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d{1,3})?");
  private static final Pattern WHOLE = Pattern.compile("\\+?(\\d{1,15})[.,]0{1,2}|\\+(\\d{1,18})");
  private static final Pattern STATUS =
      Pattern.compile("(?:[A-Z_]+/)?([1-5]\\d\\d)(?:[.,]0+| [A-Za-z -]+)?");
  private static final int SAFE_DIGITS = 18;
  private static final int LONGEST_NUMBER = 64;

  private FieldValues() {}

  public static boolean isNumber(String text) {
    return isDigits(text) || (text.length() <= LONGEST_NUMBER && NUMBER.matcher(text).matches());
  }

  public static boolean isRounded(String text) {
    return text.indexOf('+') > 0 && ROUNDED.matcher(text).matches();
  }

  /** Returns whether this is a number that is wrong in some everyday way. */
  public static boolean isMangledNumber(String text) {
    return isRounded(text)
        || (text.startsWith("-") && isNumber(text))
        || THOUSANDS.matcher(text).matches();
  }

  public static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }

  /** Returns the HTTP status in a field such as 200, 200.0, "200 OK" or TCP_HIT/200, or -1. */
  public static int status(String text) {
    Matcher status = STATUS.matcher(text);
    return status.matches() ? Integer.parseInt(status.group(1)) : -1;
  }

  /** Parses a size, an offset or a count. */
  public static long whole(String name, String text) throws BadRowException {
    if (isDigits(text)) {
      try {
        return Long.parseLong(text);
      } catch (NumberFormatException e) {
        throw new BadRowException(name, text, "is over the limit of 2^63 - 1");
      }
    }
    if (HEX.matcher(text).matches()) {
      return Long.parseLong(text.substring(2), 16);
    }
    Matcher whole = WHOLE.matcher(text);
    if (whole.matches()) {
      return Long.parseLong(whole.group(whole.group(1) == null ? 2 : 1));
    }
    refuseRounded(name, text);
    throw new BadRowException(
        name,
        text,
        text.startsWith("-") && isNumber(text) ? "is negative" : "is not a whole number");
  }

  /** A plain decimal is its own key. Anything else, such as 007 or 0x7, is text and is hashed. */
  public static long key(String name, String text) throws BadRowException {
    if (isDigits(text) && (text.length() == 1 || text.charAt(0) != '0')) {
      if (text.length() <= SAFE_DIGITS) {
        return Long.parseLong(text);
      } else if (text.length() <= 20 && new BigInteger(text).bitLength() <= Long.SIZE) {
        return Long.parseUnsignedLong(text);
      }
    } else if (text.isEmpty()) {
      throw new BadRowException("the " + name + " is empty");
    }
    refuseRounded(name, text);
    return Hashing.ofText(text, 0);
  }

  /** Names a host or a device, whose letter case means nothing. */
  public static long device(String name, String text) throws BadRowException {
    // The kernel writes a device as 8,16.
    return text.isEmpty()
        ? 0
        : isNumber(text) && text.indexOf(',') < 0
            ? whole(name, text)
            : key(name, text.toLowerCase(Locale.ROOT));
  }

  private static void refuseRounded(String name, String text) throws BadRowException {
    if (isRounded(text)) {
      throw new BadRowException(
          name,
          text,
          "has lost digits, as when a spreadsheet rounds it; export the column as text");
    }
  }
}
