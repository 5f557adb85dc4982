package io.github.sluicecache.internal.history;

import io.github.sluicecache.internal.concurrent.Striped;

/**
 * Records read hits in a {@link RecencyTable} a few at a time. They need no answer, so their
 * buckets can be fetched from memory together rather than one after another. Any thread may call
 * it, and threads that share a stripe may lose or repeat a read.
 */
public final class ReadBuffer {
  private static final int BATCH = 32;

  private static final class Batch extends Striped.Padded {
    final long[] hashes = new long[BATCH];
    int count;

    /** Uses what was fetched, so that the compiler keeps the loads. */
    @SuppressWarnings("UnusedVariable")
    long fetched;
  }

  private final RecencyTable table;
  private final Striped<Batch> batches = new Striped<>(Striped.CONCURRENT, Batch::new);

  public ReadBuffer(RecencyTable table) {
    this.table = table;
  }

  public void add(long hash) {
    Batch batch = batches.current();
    int count = batch.count;
    batch.hashes[count] = hash;
    if (count + 1 < BATCH) {
      batch.count = count + 1;
    } else {
      record(batch, BATCH);
    }
  }

  /** Records this thread's reads, so that its next access comes after them. */
  public void flush() {
    Batch batch = batches.current();
    int count = batch.count;
    if (count > 0) {
      record(batch, count);
    }
  }

  private void record(Batch batch, int count) {
    batch.count = 0;
    batch.fetched = table.observeReads(batch.hashes, count);
  }
}
