package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.values.ByteUnit;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import io.github.sluicecache.internal.text.Names;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A cell of a header, such as {@code timestamp_ms}, {@code Size (bytes)} or {@code op [0=put,
 * 1=get]}.
 *
 * @param whole the name without case, punctuation or a remark
 * @param stem the same without its unit, or the parents of a nested field
 * @param unit the last word or the remark, which may be a unit
 */
public record ColumnName(String whole, String stem, String unit) {
  private static final Pattern REMARK = Pattern.compile("(.*?)[(\\[](.*)[)\\]]\\s*");
  private static final Pattern LAST_WORD =
      Pattern.compile("(.+?)(?:[\\s_-]+(?:in[\\s_-]+)?([^\\s_-]+)|(?<=[a-z])([A-Z][a-z]*))");
  private static final int LONGEST = 200;

  public static ColumnName of(String cell) {
    String name = cell.substring(0, Math.min(LONGEST, cell.length())).replace("@", "");
    Matcher remark = REMARK.matcher(name);
    if (remark.matches()) {
      return new ColumnName(
          Names.plain(remark.group(1)), Names.plain(remark.group(1)), remark.group(2).strip());
    }
    String leaf = name.substring(name.lastIndexOf('.') + 1);
    Matcher split = LAST_WORD.matcher(leaf);
    String last = split.matches() ? split.group(split.group(2) == null ? 3 : 2) : "";
    boolean isUnit = TimestampUnit.named(last) != null || ByteUnit.named(last) != null;
    return new ColumnName(
        Names.plain(name), Names.plain(isUnit ? split.group(1) : leaf), isUnit ? last : "");
  }

  boolean is(String plainName) {
    return whole.equals(plainName) || stem.equals(plainName);
  }

  public @Nullable TimestampUnit timeUnit() {
    return is("seconds") || is("msec") ? TimestampUnit.S : TimestampUnit.named(unit);
  }

  public @Nullable ByteUnit byteUnit() {
    ByteUnit stated = ByteUnit.named(unit);
    return stated != null
        ? stated
        : stem.matches("lba|lbn|.*sectors?")
            ? ByteUnit.SECTORS
            : stem.contains("byte") ? ByteUnit.BYTES : null;
  }

  /** Returns what the name says of its column's operations. */
  public OperationWords ops() {
    if (is("iswrite") || is("isread")) {
      return OperationWords.parse(
          is("iswrite") ? "1=w,true=w,0=r,false=r" : "1=r,true=r,0=w,false=w");
    }
    try {
      return unit.contains("=")
          ? OperationWords.parse(unit.replace(';', ','))
          : OperationWords.NONE;
    } catch (IllegalArgumentException otherRemark) {
      return OperationWords.NONE;
    }
  }
}
