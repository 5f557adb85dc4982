package io.github.sluicecache.cache;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntLinkedOpenHashMap;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.IntStream;

/** An LRU cache of blocks of one size, in a real file. */
public final class FileStore implements CacheStore<Long, byte[]>, Closeable {
  private final Long2IntLinkedOpenHashMap slots = new Long2IntLinkedOpenHashMap();
  private final IntArrayList free = new IntArrayList();
  private final FileChannel file;
  private final int blockBytes;
  private long bytesWritten;

  public FileStore(Path path, int blocks, int blockBytes) throws IOException {
    this.file =
        FileChannel.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    this.blockBytes = blockBytes;
    slots.defaultReturnValue(-1);
    IntStream.range(0, blocks).forEach(free::add);
  }

  public synchronized long bytesWritten() {
    return bytesWritten;
  }

  @Override
  public synchronized byte[] get(Long key) {
    int slot = slots.getAndMoveToLast(key);
    if (slot < 0) {
      return null;
    }
    try {
      ByteBuffer block = ByteBuffer.allocate(blockBytes);
      file.read(block, (long) slot * blockBytes);
      return block.array();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public synchronized boolean contains(Long key) {
    return slots.containsKey((long) key);
  }

  @Override
  public synchronized void put(Long key, byte[] value) {
    remove(key);
    int slot = free.isEmpty() ? slots.removeFirstInt() : free.popInt();
    slots.put((long) key, slot);
    try {
      bytesWritten += file.write(ByteBuffer.wrap(value), (long) slot * blockBytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public synchronized void remove(Long key) {
    int slot = slots.remove((long) key);
    if (slot >= 0) {
      free.add(slot);
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
