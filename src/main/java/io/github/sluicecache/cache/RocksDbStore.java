package io.github.sluicecache.cache;

import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompactionOptionsFIFO;
import org.rocksdb.CompactionStyle;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.WriteOptions;
import org.slf4j.LoggerFactory;

/**
 * A disk cache of bounded size on RocksDB, which the application must depend on itself. It evicts
 * the oldest writes first, and writes each value to the device once. Thread-safe.
 *
 * <p>A clean {@link #close} keeps everything. After a kill it keeps all but the newest values,
 * unless one had been replaced or removed: then it starts empty, so that nothing is stale. It also
 * empties itself to recover from a failed write.
 *
 * @param <K> the type of the keys
 */
public final class RocksDbStore<K> implements CacheStore<K, byte[]>, AutoCloseable {
  /*
   * FIFO compaction never rewrites a file, and there is no write-ahead log, which would double the
   * wear. So a kill loses the memtable, and with it any change that hid an older value on disk. A
   * marker file, made before the first such change, tells the next process to trust nothing.
   */

  /** The cache evicts a file at a time, and a miss asks the filter of every file. */
  private static final int FILES = 32;

  private static final long LEAST_FILE_BYTES = 64 << 10;
  private static final long MOST_FILE_BYTES = 256 << 20;
  private static final int FILTER_BITS = 20;
  private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

  private interface Call<T> {
    T on(RocksDB database) throws RocksDBException, IOException;
  }

  private final String path;
  private final Path marker;
  private final Function<? super K, byte[]> keyBytes;
  private final BloomFilter filter;
  private final Options options;
  private final WriteOptions unlogged;

  /** Calls share this, and replacing or closing the native database excludes them. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private @Nullable RocksDB database;
  private boolean closed;
  private long lastReset = System.nanoTime() - RETRY_NANOS;
  private volatile boolean marked;

  /** After a failed write, RocksDB refuses all others until it is opened again. */
  private volatile boolean failed;

  private RocksDbStore(Path directory, long capacityBytes, Function<? super K, byte[]> keyBytes) {
    RocksDB.loadLibrary();
    // A folder of its own, so that the store can never empty a database that it did not make.
    this.path = directory.resolve("sluice-rocksdb").toString();
    this.marker = Path.of(path + ".changed");
    this.keyBytes = keyBytes;
    filter = new BloomFilter(FILTER_BITS);
    unlogged = new WriteOptions().setDisableWAL(true);
    try (var fifo = new CompactionOptionsFIFO()) {
      options =
          new Options()
              .setCreateIfMissing(true)
              .setCompactionStyle(CompactionStyle.FIFO)
              .setCompactionOptionsFIFO(fifo.setMaxTableFilesSize(capacityBytes))
              .setTtl(0)
              .setWriteBufferSize(
                  Math.max(LEAST_FILE_BYTES, Math.min(MOST_FILE_BYTES, capacityBytes / FILES)))
              .setCompressionType(CompressionType.NO_COMPRESSION)
              .setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(filter))
              .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL)
              .setStatsDumpPeriodSec(0)
              .setKeepLogFileNum(2);
    }
  }

  /**
   * {@return a store whose keys are byte arrays}
   *
   * @param directory where to keep the files; it is made if it is missing
   * @param capacityBytes the most that the files may take, at least a megabyte
   * @throws IOException if the store cannot be opened, as when another process has it open
   */
  public static RocksDbStore<byte[]> open(Path directory, long capacityBytes) throws IOException {
    return open(directory, capacityBytes, key -> key);
  }

  /**
   * {@return a store with keys of any type}
   *
   * @param directory where to keep the files; it is made if it is missing
   * @param capacityBytes the most that the files may take, at least a megabyte
   * @param keyBytes gives equal bytes for equal keys, and for no others
   * @param <K> the type of the keys
   * @throws IOException if the store cannot be opened, as when another process has it open
   */
  public static <K> RocksDbStore<K> open(
      Path directory, long capacityBytes, Function<? super K, byte[]> keyBytes) throws IOException {
    var store =
        new RocksDbStore<K>(
            Require.present("directory", directory),
            Require.atLeast("capacityBytes", capacityBytes, 1_000_000),
            Require.present("keyBytes", keyBytes));
    try {
      Files.createDirectories(directory);
      store.start();
      return store;
    } catch (RocksDBException | IOException e) {
      store.releaseOptions();
      throw new IOException(store.path + ": cannot open the store: " + e, e);
    }
  }

  private void start() throws RocksDBException, IOException {
    if (Files.notExists(marker)) {
      try {
        database = RocksDB.open(options, path);
        return;
      } catch (RocksDBException e) {
        if (e.getStatus() == null || e.getStatus().getCode() != Status.Code.Corruption) {
          throw e;
        }
        LoggerFactory.getLogger(RocksDbStore.class).warn("Emptying a damaged store", e);
      }
    }
    reset();
  }

  /** Replaces the database with an empty one. */
  private void reset() throws RocksDBException, IOException {
    lastReset = System.nanoTime();
    failed = true;
    if (database != null) {
      database.close();
      database = null;
    }
    RocksDB.destroyDB(path, options);
    database = RocksDB.open(options, path);
    Files.deleteIfExists(marker);
    marked = false;
    failed = false;
  }

  @Override
  public byte @Nullable [] get(K key) {
    byte[] bytes = keyBytes.apply(key);
    return shared(database -> Optional.ofNullable(database.get(bytes))).orElse(null);
  }

  @Override
  public boolean contains(K key) {
    byte[] bytes = keyBytes.apply(key);
    return shared(database -> database.keyExists(bytes));
  }

  @Override
  public void put(K key, byte[] value) {
    byte[] bytes = keyBytes.apply(key);
    Require.present("value", value);
    change(
        database -> {
          if (!marked && database.keyExists(bytes)) {
            mark();
          }
          database.put(unlogged, bytes, value);
          return true;
        });
  }

  @Override
  public void remove(K key) {
    byte[] bytes = keyBytes.apply(key);
    change(
        database -> {
          if (database.keyExists(bytes)) {
            mark();
            database.delete(unlogged, bytes);
          }
          return true;
        });
  }

  @Override
  public void clear() {
    lock.writeLock().lock();
    try {
      mark();
      requireOpen();
      reset();
    } catch (RocksDBException | IOException e) {
      throw failure(e);
    } finally {
      lock.writeLock().unlock();
    }
  }

  private void mark() throws IOException {
    if (!marked) {
      synchronized (marker) {
        if (!marked) {
          AtomicFile.write(marker, out -> {});
          marked = true;
        }
      }
    }
  }

  private void change(Call<Boolean> call) {
    try {
      shared(call);
    } catch (UncheckedIOException e) {
      failed = true;
      throw e;
    } catch (IllegalStateException tooLate) {
      // The old value is in the files, and a caller may tolerate this failure.
      try {
        mark();
      } catch (IOException e) {
        tooLate.addSuppressed(e);
      }
      throw tooLate;
    }
  }

  private <T> T shared(Call<T> call) {
    if (failed) {
      recover();
    }
    lock.readLock().lock();
    try {
      requireOpen();
      if (database == null) {
        throw new IOException("it has not yet recovered from a failed write");
      }
      return call.on(database);
    } catch (RocksDBException | IOException e) {
      throw failure(e);
    } finally {
      lock.readLock().unlock();
    }
  }

  private void recover() {
    lock.writeLock().lock();
    try {
      if (failed && !closed && System.nanoTime() - lastReset >= RETRY_NANOS) {
        clear();
      }
    } finally {
      lock.writeLock().unlock();
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException(path + ": the store is closed");
    }
  }

  private UncheckedIOException failure(Exception cause) {
    return new UncheckedIOException(new IOException(path + ": " + cause.getMessage(), cause));
  }

  /**
   * Writes out what is still in memory, and releases the files. Close the wrapper first.
   *
   * @throws UncheckedIOException if that fails; the next process is still served nothing stale
   */
  @Override
  public void close() {
    lock.writeLock().lock();
    try (RocksDB closing = database;
        var flush = new FlushOptions()) {
      if (closing != null && !failed) {
        closing.flush(flush.setWaitForFlush(true));
        Files.deleteIfExists(marker);
        marked = false;
      }
    } catch (RocksDBException | IOException e) {
      throw failure(e);
    } finally {
      closed = true;
      database = null;
      releaseOptions();
      lock.writeLock().unlock();
    }
  }

  private void releaseOptions() {
    unlogged.close();
    options.close();
    filter.close();
  }
}
