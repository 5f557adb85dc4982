package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Hashing;
import java.util.List;

/** Parses the formats whose fields are known by position. */
final class FixedColumns implements RowParser {
  private final TraceFormat format;
  private final Times times = new Times();

  FixedColumns(TraceFormat format) {
    this.format = format;
  }

  @Override
  public void parse(List<String> row, Request request) throws BadRow {
    int width =
        RowParser.width(
            row, format.fields, format.allowsMoreFields() ? Integer.MAX_VALUE : format.fields);
    switch (format) {
      case KEYS -> request.item(Fields.key("key", row.get(0)));
      case MSR -> msr(row, request);
      case SPC -> spc(row, request);
      case FIU -> fiu(row, width, request);
      case DISKSIM -> disksim(row, request);
      case CLOUDPHYSICS -> cloudPhysics(row, request);
      case ALIBABA -> alibaba(row, request);
      case TENCENT -> tencent(row, request);
      case ARC -> arc(row, request);
      case WEBCACHESIM -> webCacheSim(row, request);
      case TWITTER -> twitter(row, width, request);
      default -> throw new IllegalStateException(format + " has no fixed columns");
    }
  }

  private void msr(List<String> row, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(0), 1e-7);
    request.operation = Fields.operation(row.get(3));
    request.block(
        Hashing.combine(Fields.device("host", row.get(1)), Fields.whole("disk", row.get(2))),
        Fields.whole("offset", row.get(4)),
        Fields.whole("size", row.get(5)));
  }

  private void spc(List<String> row, Request request) throws BadRow {
    request.operation = Fields.operation(row.get(3));
    request.seconds = times.seconds(row.get(4), 1);
    request.block(
        Fields.whole("unit", row.get(0)),
        Fields.sectorsToBytes("sector", row.get(1)),
        Fields.whole("size", row.get(2)));
  }

  /** A process name may hold spaces, so the fields after it are counted from the end. */
  private void fiu(List<String> row, int width, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(0), 1e-9);
    request.operation = Fields.operation(row.get(width - 4));
    request.block(
        Hashing.combine(
            Fields.whole("major", row.get(width - 3)), Fields.whole("minor", row.get(width - 2))),
        Fields.sectorsToBytes("sector", row.get(width - 6)),
        Fields.sectorsToBytes("size", row.get(width - 5)));
  }

  private void disksim(List<String> row, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(0), 1e-3);
    request.operation = Fields.flag(row.get(4), "1");
    request.block(
        Fields.whole("device", row.get(1)),
        Fields.sectorsToBytes("sector", row.get(2)),
        Fields.sectorsToBytes("size", row.get(3)));
  }

  private void cloudPhysics(List<String> row, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(1), 1);
    request.operation = Fields.scsi(row.get(2));
    request.block(0, Fields.sectorsToBytes("lbn", row.get(4)), Fields.whole("size", row.get(3)));
  }

  private void alibaba(List<String> row, Request request) throws BadRow {
    request.operation = Fields.operation(row.get(1));
    request.seconds = times.seconds(row.get(4), 1e-6);
    request.block(
        Fields.device("device", row.get(0)),
        Fields.whole("offset", row.get(2)),
        Fields.whole("size", row.get(3)));
  }

  private void tencent(List<String> row, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(0), 1);
    request.operation = Fields.flag(row.get(3), "0");
    request.block(
        Fields.device("volume", row.get(4)),
        Fields.sectorsToBytes("sector", row.get(1)),
        Fields.sectorsToBytes("size", row.get(2)));
  }

  private static void arc(List<String> row, Request request) throws BadRow {
    request.item(Fields.whole("first key", row.get(0)));
    request.repeat(Fields.whole("count", row.get(1)), 1);
  }

  private void webCacheSim(List<String> row, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(0), 1);
    long bytes = Fields.whole("size", row.get(2));
    request.object(Hashing.combine(bytes, Fields.key("id", row.get(1))), bytes);
  }

  /** A key may hold commas, so the fields after it are counted from the end. */
  private void twitter(List<String> row, int width, Request request) throws BadRow {
    request.seconds = times.seconds(row.get(0), 1);
    request.operation = Fields.operation(row.get(width - 2));
    request.object(
        Fields.key("key", String.join(",", row.subList(1, width - 5))),
        NamedColumns.storedBytes(
            request.operation,
            Fields.whole("key size", row.get(width - 5)),
            Fields.whole("value size", row.get(width - 4))));
  }
}
