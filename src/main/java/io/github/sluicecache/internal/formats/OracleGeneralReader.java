package io.github.sluicecache.internal.formats;

import io.github.sluicecache.internal.formats.input.TraceReadException;
import io.github.sluicecache.internal.formats.rows.AccessConsumer;
import io.github.sluicecache.internal.formats.values.TimestampUnit;
import io.github.sluicecache.trace.Operation;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The binary format of libCacheSim: u32 seconds, u64 id, u32 bytes and i64 next access. */
final class OracleGeneralReader {
  private static final int RECORD = 24;

  private OracleGeneralReader() {}

  /** The format has no signature, but a next access is -1, the largest long, or a position. */
  static boolean resembles(byte[] head) {
    ByteBuffer records = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN);
    return head.length >= RECORD
        && IntStream.range(0, head.length / RECORD)
            .mapToLong(i -> records.getLong(i * RECORD + 16))
            .allMatch(next -> next == Long.MAX_VALUE || (next >= -1 && next < 1L << 40));
  }

  /** Returns whether the sink wants more. Without a unit of time, the times are left out. */
  static boolean read(
      InputStream in, String file, @Nullable TimestampUnit unit, AccessConsumer sink)
      throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(RECORD * 4096).order(ByteOrder.LITTLE_ENDIAN);
    long records = 0;
    for (int length; (length = in.readNBytes(buffer.array(), 0, buffer.capacity())) > 0; ) {
      for (int at = 0; at < length; at += RECORD) {
        records++;
        if (at + RECORD > length) {
          throw new TraceReadException(
              file,
              "record " + records + ": truncated record: found " + (length - at) + " of 24 bytes");
        }
        long bytes = Integer.toUnsignedLong(buffer.getInt(at + 12));
        if (!sink.accept(
            buffer.getLong(at + 4),
            Operation.READ,
            bytes,
            unit == null
                ? Double.NaN
                : unit.toSeconds((double) Integer.toUnsignedLong(buffer.getInt(at))))) {
          return false;
        }
      }
    }
    return true;
  }
}
