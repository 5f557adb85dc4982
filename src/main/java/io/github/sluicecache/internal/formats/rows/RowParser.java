package io.github.sluicecache.internal.formats.rows;

import io.github.sluicecache.internal.formats.columns.ColumnMapping;
import io.github.sluicecache.internal.formats.columns.ColumnRole;
import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Row;
import io.github.sluicecache.internal.formats.values.ByteRange;
import io.github.sluicecache.internal.formats.values.ByteUnit;
import io.github.sluicecache.internal.formats.values.FieldValues;
import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.formats.values.TimeParser;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.trace.Operation;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/** Turns rows into requests, as a mapping says. Not thread-safe. */
public final class RowParser {
  /** Operations and devices have few spellings, which are each parsed once. */
  private static final int MOST_REMEMBERED = 4096;

  private final Long2ObjectOpenHashMap<OperationWords.Meaning> meanings =
      new Long2ObjectOpenHashMap<>();
  private final Long2LongOpenHashMap devices = new Long2LongOpenHashMap();
  private final TimeParser times = new TimeParser();
  private final SizeSmoother steadySizes = new SizeSmoother();
  private final TextLayout layout;
  private final FileFormat format;
  private final ColumnMapping mapping;
  private final int stretchy;
  private final int key;
  private final int op;
  private final int size;
  private final int time;
  private final int count;
  private final int keySize;
  private final int offset;
  private final int device;
  private final int host;
  private final int query;
  private final int status;
  private final int range;
  private final int rangeEnd;
  private final int sent;

  /** How many more fields the row in hand has than its format has columns. */
  private int extra;

  private long partsOfUnknownPlace;
  private long answer;
  private double lastSeconds;
  private boolean lackedTime;

  public RowParser(TextLayout layout, ColumnMapping mapping) throws BadRowException {
    this.layout = layout;
    this.mapping = mapping;
    format = layout.format();
    stretchy = format.stretchy();
    key = mapping.place(ColumnRole.KEY);
    op = mapping.place(ColumnRole.OP);
    size = mapping.place(ColumnRole.SIZE);
    time = mapping.place(ColumnRole.TIME);
    count = mapping.place(ColumnRole.COUNT);
    keySize = mapping.place(ColumnRole.KEY_SIZE);
    offset = mapping.place(ColumnRole.OFFSET);
    device = mapping.place(ColumnRole.DEVICE);
    host = mapping.place(ColumnRole.HOST);
    query = mapping.place(ColumnRole.QUERY);
    status = mapping.place(ColumnRole.STATUS);
    range = mapping.place(ColumnRole.RANGE);
    rangeEnd = mapping.place(ColumnRole.RANGE_END);
    sent = mapping.place(ColumnRole.SENT);
    lastSeconds = mapping.firstSeconds();
  }

  /** Fills in the request and returns null, or returns why the row is left out. */
  public @Nullable String parse(Row row, ParsedRow request) throws BadRowException {
    int width = width(row);
    extra = stretchy < 0 ? 0 : width - mapping.names().size();
    answer =
        status < 0
            ? -1
            : row.digits(status) >= 0 ? row.digits(status) : FieldValues.status(row.text(status));
    if (answer >= 0 && answer / 100 != 2 && answer != 304) {
      return "status " + answer;
    }
    Operation operation = op < 0 ? Operation.READ : meaning(row).operation;
    if (operation == null) {
      return BadRowException.quote(row.text(at(op)));
    }
    if (offset >= 0 && format.kind == FileFormat.Kind.LOG && hasNoSector(row)) {
      return "no sector";
    }

    request.operation = operation;
    request.seconds = time < 0 ? Double.NaN : seconds(row);
    if (offset >= 0 && key >= 0) {
      pagesOfItem(row, request);
    } else if (offset >= 0) {
      long length = size < 0 ? 1 : bytes("size", row, size, mapping.sizeUnit());
      // A flush has no length, and any offset at all.
      request.block(
          owner(row), length == 0 ? 0 : bytes("offset", row, offset, mapping.offsetUnit()), length);
    } else if (format == FileFormat.ARC) {
      request.item(whole("first key", row, key));
      request.repeat(count < 0 ? 1 : whole("count", row, count), 1);
      return null;
    } else {
      item(row, request);
    }
    if (count >= 0) {
      request.times(whole("op_count", row, count));
    }
    return null;
  }

  /**
   * The kernel gives a command that carries no data a sector of -1, which a tool may print
   * unsigned.
   */
  private boolean hasNoSector(Row row) {
    return row.digits(offset) < 0 && row.text(offset).matches("-1|18446744073709551615");
  }

  /** Returns the rows so far that fetched part of an item, without saying which part. */
  public long partsOfUnknownPlace() {
    return partsOfUnknownPlace;
  }

  /** Checks a row's width. Empty fields at the end are a spreadsheet's padding. */
  private int width(Row row) throws BadRowException {
    int width = row.size();
    while (width > layout.least() && row.isEmpty(width - 1)) {
      width--;
    }
    if (width < layout.least()) {
      throw new BadRowException(
          "truncated record: found " + width + " of " + layout.least() + " fields");
    } else if (width > layout.most()) {
      throw new BadRowException("found " + width + " fields, but expected " + layout.most());
    }
    return width;
  }

  /** A name or a key may hold separators, so the fields after it are counted from the end. */
  private int at(int place) {
    return place > stretchy ? place + extra : place;
  }

  private long id(Row row) throws BadRowException {
    long id = withQuery(row, key(row));
    return device < 0 && host < 0 ? id : Hashing.combine(owner(row), id);
  }

  /** Returns the part that a row asks for, or null for the whole item. */
  private @Nullable ByteRange part(Row row, int place) throws BadRowException {
    ByteRange part =
        place < 0 ? null : ByteRange.parse(row.text(place), rangeEnd < 0 ? "" : row.text(rangeEnd));
    if (answer == 206 && part == null) {
      return new ByteRange(ByteRange.UNKNOWN, ByteRange.UNKNOWN);
    }
    return part;
  }

  private long length(Row row, ByteRange part) throws BadRowException {
    if (part.length() != ByteRange.UNKNOWN) {
      return part.length();
    }
    return sent >= 0 && sent != size && row.digits(sent) >= 0
        ? row.digits(sent)
        : size < 0 ? 1 : size(row);
  }

  /** A part whose place is not known is like no other. */
  private long idOfUnknownPart(long id) {
    return Hashing.combine(++partsOfUnknownPlace, ~id);
  }

  private void pagesOfItem(Row row, ParsedRow request) throws BadRowException {
    ByteRange part = part(row, offset);
    if (part == null) {
      request.block(id(row), 0, size < 0 ? 1 : size(row));
    } else if (part.start() == ByteRange.UNKNOWN) {
      request.block(idOfUnknownPart(id(row)), 0, length(row, part));
    } else {
      request.block(
          id(row), scaled("offset", part.start(), mapping.offsetUnit()), length(row, part));
    }
  }

  private void item(Row row, ParsedRow request) throws BadRowException {
    long id = id(row);
    ByteRange part = range < 0 && answer != 206 ? null : part(row, range);
    if (part != null && !isWhole(row, part)) {
      long length = length(row, part);
      long partId =
          part.start() == ByteRange.UNKNOWN
              ? idOfUnknownPart(id)
              : Hashing.combine(Hashing.combine(id, part.start()), length);
      if (size < 0 && part.length() == ByteRange.UNKNOWN) {
        request.item(partId);
      } else {
        request.object(partId, length);
      }
      return;
    } else if (size < 0) {
      request.item(id);
      return;
    }
    long value = size(row);
    if (format == FileFormat.WEBCACHESIM) {
      request.object(Hashing.combine(value, id), value);
    } else if (value == 0 && request.operation == Operation.READ) {
      // A read that missed in the traced cache has no value, so its size stays unknown.
      request.object(id, 0);
    } else {
      long total = value + (keySize < 0 ? 0 : whole("key size", row, keySize));
      request.object(
          id,
          total < 0
              ? Long.MAX_VALUE
              : (format.countsHeaders() && total > 0) ? steadySizes.of(id, total) : total);
    }
  }

  /** Only a size that is the object's own can show that a range covers all of it. */
  private boolean isWhole(Row row, ByteRange part) throws BadRowException {
    boolean sizeIsOfWhole =
        size >= 0 && (format == FileFormat.IBM_COS || (sent >= 0 && sent != size));
    return sizeIsOfWhole && part.start() == 0 && part.length() == size(row);
  }

  private long withQuery(Row row, long id) {
    return (query < 0 || row.isEmpty(query) || row.packed(query) == '-')
        ? id
        : Hashing.combine(Hashing.ofText(row.text(query), 0), id);
  }

  private long key(Row row) throws BadRowException {
    if (key == stretchy && extra > 0) {
      return FieldValues.key("key", String.join(",", row.texts().subList(key, key + extra + 1)));
    }
    long plain = row.digits(at(key));
    return plain >= 0 && !row.hasLeadingZero(at(key))
        ? plain
        : FieldValues.key("key", row.text(at(key)));
  }

  /** Returns an item's size, or 0 if the row does not know it. */
  private long size(Row row) throws BadRowException {
    if (answer == 304) {
      return 0;
    } else if (row.digits(at(size)) < 0 && format.kind != FileFormat.Kind.POSITIONAL) {
      String text = row.text(at(size));
      if (text.isEmpty() || text.equals("-")) {
        return 0;
      } else if (format == FileFormat.META_CDN && text.equals("-1")) {
        return Math.max(0, row.digits(sent));
      }
    }
    return bytes(keySize < 0 ? "size" : "value size", row, size, mapping.sizeUnit());
  }

  private long owner(Row row) throws BadRowException {
    long own = device < 0 ? 0 : device(row, device);
    return host < 0 ? own : Hashing.combine(device(row, host), own);
  }

  private long device(Row row, int place) throws BadRowException {
    long number = row.digits(at(place));
    if (number >= 0) {
      return number;
    }
    long spelling = row.packed(at(place));
    long known = devices.get(spelling);
    if (known == 0) {
      known = FieldValues.device("device", row.text(at(place)));
      if (spelling != 0 && devices.size() < MOST_REMEMBERED) {
        devices.put(spelling, known);
      }
    }
    return known;
  }

  private OperationWords.Meaning meaning(Row row) throws BadRowException {
    long spelling = row.packed(at(op));
    OperationWords.Meaning known = meanings.get(spelling);
    if (known == null) {
      known = mapping.ops().meaning(row.text(at(op)));
      if (spelling != 0 && meanings.size() < MOST_REMEMBERED) {
        meanings.put(spelling, known);
      }
    }
    return known;
  }

  private double seconds(Row row) throws BadRowException {
    double plain = row.decimal(at(time));
    TimestampUnit unit = mapping.timing().unit();
    lackedTime = plain < 0 && (row.isEmpty(at(time)) || row.packed(at(time)) == '-');
    if (!lackedTime) {
      lastSeconds = plain >= 0 ? unit.toSeconds(plain) : times.seconds(row.text(at(time)), unit);
    }
    return lastSeconds;
  }

  /** Returns whether the last row had an empty time, and took another's. */
  public boolean lackedTime() {
    return lackedTime && !Double.isNaN(lastSeconds);
  }

  private long whole(String name, Row row, int place) throws BadRowException {
    long plain = row.digits(at(place));
    return plain >= 0 ? plain : FieldValues.whole(name, row.text(at(place)));
  }

  private long bytes(String name, Row row, int place, ByteUnit unit) throws BadRowException {
    return scaled(name, whole(name, row, place), unit);
  }

  private static long scaled(String name, long units, ByteUnit unit) throws BadRowException {
    if (Math.multiplyHigh(units, unit.bytes) != 0 || units * unit.bytes < 0) {
      throw new BadRowException(name, Long.toString(units), "is over the limit of 2^63 - 1 bytes");
    }
    return units * unit.bytes;
  }
}
