package io.github.sluicecache.internal.formats.rows;

import io.github.sluicecache.internal.formats.columns.ReaderOptions;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.hash.Hashing;
import io.github.sluicecache.trace.Operation;

/** One row of a trace, parsed whole so that a bad row yields none of its accesses. */
public final class ParsedRow {

  static final long MAX_OBJECT_BYTES = 1L << 40;
  static final long MAX_ACCESSES = 1L << 24;

  private final ReaderOptions options;
  private long key;
  private long stride;
  private long count;
  private long bytes;
  private long rounds = 1;
  Operation operation = Operation.READ;
  double seconds = Double.NaN;

  public ParsedRow(ReaderOptions options) {
    this.options = options;
  }

  /** Describes an access to an item whose size the format does not give. */
  void item(long key) throws BadRowException {
    object(key, options.pageBytes());
  }

  void object(long key, long bytes) throws BadRowException {
    if (bytes > MAX_OBJECT_BYTES) {
      throw BadRowException.overLimit("an object of " + bytes + " bytes", "1 TiB");
    }
    this.key = key;
    this.bytes = bytes;
    rounds = 1;
    repeat(1, 0);
  }

  /** Turns the access into several, whose keys are a stride apart. */
  void repeat(long count, long stride) throws BadRowException {
    if (count > MAX_ACCESSES) {
      throw BadRowException.overLimit(
          "a row of " + count + " accesses", Long.toString(MAX_ACCESSES));
    }
    this.count = count;
    this.stride = stride;
  }

  void block(long device, long offset, long length) throws BadRowException {
    // A file system may discard its whole free space at once.
    if (length > ReaderOptions.MAX_BLOCK_BYTES && operation != Operation.DELETE) {
      throw BadRowException.overLimit("a request of " + length + " bytes", "1 GiB");
    } else if (offset + length < 0) {
      throw new BadRowException("the request ends beyond the largest offset, 2^63 - 1");
    }
    // Devices start at scattered points of the key space, so their ranges do not meet.
    long origin = Hashing.combine(device, 0);
    if (options.wholeRequests()) {
      object(origin + offset, length);
      repeat(Math.min(1, length), 0);
    } else {
      long first = offset / options.pageBytes();
      item(origin + first);
      repeat(length == 0 ? 0 : (offset + length - 1) / options.pageBytes() - first + 1, 1);
    }
  }

  /** Makes the whole request happen a number of times. */
  void times(long rounds) throws BadRowException {
    if (rounds > MAX_ACCESSES / Math.max(1, count)) {
      throw BadRowException.overLimit(
          "a row repeated " + rounds + " times", MAX_ACCESSES + " accesses");
    }
    this.rounds = rounds;
  }

  public ParsedRow copy() {
    var copy = new ParsedRow(options);
    copy.key = key;
    copy.stride = stride;
    copy.count = count;
    copy.bytes = bytes;
    copy.rounds = rounds;
    copy.operation = operation;
    copy.seconds = seconds;
    return copy;
  }

  public boolean emit(AccessConsumer sink) {
    for (long round = 0; round < rounds; round++) {
      for (long i = 0; i < count; i++) {
        if (!sink.accept(key + i * stride, operation, bytes, seconds)) {
          return false;
        }
      }
    }
    return true;
  }
}
