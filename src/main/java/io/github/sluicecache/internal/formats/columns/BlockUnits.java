package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.values.ByteUnit;
import io.github.sluicecache.internal.formats.values.FieldValues;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * What a file's offsets and sizes count.
 *
 * @param questions says so where the first rows make that doubtful
 */
record BlockUnits(ByteUnit offset, ByteUnit size, List<String> questions) {
  private static final int SECTOR = ByteUnit.SECTORS.bytes;

  /** Fewer rows than this could look any way by chance. */
  private static final int FEWEST_ROWS = 4;

  /** As sectors, this is a request of 4 MiB. */
  private static final long MOST_SECTORS = 8192;

  /**
   * Applies the user's word, then the columns' names, and then what the first rows suggest.
   *
   * @param offsetTexts none unless the offsets are those of a device, in a unit that may be
   *     mistaken
   */
  static BlockUnits judge(
      UnitOverrides given,
      @Nullable ByteUnit namedOffset,
      @Nullable ByteUnit namedSize,
      List<String> offsetTexts,
      List<String> sizeTexts) {
    long[] offsets = numbers(offsetTexts);
    long[] sizes = numbers(sizeTexts);
    ByteUnit statedOffset = given.offset() != null ? given.offset() : namedOffset;
    ByteUnit statedSize = given.size() != null ? given.size() : namedSize;
    ByteUnit offset = statedOffset == null ? ByteUnit.BYTES : statedOffset;
    // Beside an offset in sectors, a size that is not whole sectors cannot be in bytes.
    boolean wholeSectors = areMultiples(sizes, SECTOR);
    ByteUnit size =
        statedSize != null
            ? statedSize
            : offset == ByteUnit.SECTORS && !wholeSectors ? ByteUnit.SECTORS : ByteUnit.BYTES;
    if (offsets.length < FEWEST_ROWS || sizes.length < FEWEST_ROWS) {
      return new BlockUnits(offset, size, List.of());
    }
    var questions = new ArrayList<String>();
    if (given.size() == null && size == ByteUnit.SECTORS && wholeSectors) {
      questions.add(
          "the sizes should be sectors, but are all multiples of 512: give --size-unit bytes or"
              + " sectors, and check --offset-unit");
    } else if (statedSize == null
        && size == ByteUnit.BYTES
        && !wholeSectors
        && LongStream.of(sizes).allMatch(each -> each <= MOST_SECTORS)
        && 2 * LongStream.of(sizes).filter(each -> each < SECTOR).count() > sizes.length) {
      questions.add(
          "the sizes are so small that they may be sectors: give --size-unit bytes or sectors, and"
              + " check --offset-unit");
    }
    if (statedOffset == null
        && (size == ByteUnit.SECTORS || wholeSectors)
        && 2 * LongStream.of(offsets).filter(each -> each % SECTOR != 0).count() > offsets.length) {
      questions.add(
          "the offsets are not multiples of 512, so they may be sectors: give --offset-unit bytes"
              + " or sectors");
    }
    return new BlockUnits(offset, size, questions);
  }

  private static long[] numbers(List<String> values) {
    return values.stream()
        .filter(value -> FieldValues.isDigits(value) && value.length() < 19)
        .mapToLong(Long::parseLong)
        .filter(number -> number > 0)
        .toArray();
  }

  private static boolean areMultiples(long[] numbers, int factor) {
    return numbers.length > 0 && LongStream.of(numbers).allMatch(number -> number % factor == 0);
  }
}
