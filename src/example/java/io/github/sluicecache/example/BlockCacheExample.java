package io.github.sluicecache.example;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.Policy;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheStore;
import io.github.sluicecache.capture.TraceFiles;
import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.trace.Trace;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * A write-through block cache in a real file, in front of a backing store in another, run with and
 * without Sluice. Every read is checked against the last write.
 */
public final class BlockCacheExample {
  private static final String SYNTHETIC = "synthetic:";
  private static final int BLOCK = 4096;

  private BlockCacheExample() {}

  /** The outcome of one run. The bytes are those that the file system accepted for the cache. */
  record Result(long hits, long storeReads, long bytesWritten) {}

  /** Takes a trace file or a synthetic workload, and the cache's size in blocks. */
  public static void main(String[] args) throws IOException {
    String source =
        args.length > 0 ? args[0] : "synthetic:mixed,requests=200000,keys=20000,writes=0.1";
    try {
      int blocks = args.length > 1 ? Integer.parseInt(args[1]) : 2000;
      Trace trace =
          source.startsWith(SYNTHETIC)
              ? TraceFiles.synthetic(source.substring(SYNTHETIC.length()))
              : TraceFiles.read(Path.of(source), Map.of(), System.err::println);
      System.out.printf("%s, %,d blocks%n", source, blocks);
      for (Policy policy : List.of(Policy.always(), Policy.adaptive())) {
        Result result = run(trace, blocks, policy);
        System.out.printf(
            "%-8s %,12d hits %,12d slow reads %,16d bytes written to the cache%n",
            policy, result.hits(), result.storeReads(), result.bytesWritten());
      }
    } catch (IOException | IllegalArgumentException e) {
      System.err.println(e.getMessage() + "\nUsage: BlockCacheExample [TRACE [BLOCKS]]");
      System.exit(1);
    }
  }

  static Result run(Trace trace, int blocks, Policy policy) throws IOException {
    Admitter<Long> admitter =
        Admitter.builder()
            .capacity(blocks)
            .policy(policy)
            .costMode(CostMode.WRITE_THROUGH)
            .seed(1)
            .build();
    try (var device = new BlockFile(blocks);
        var store = new BlockFile(Integer.MAX_VALUE)) {
      AdmittingCache<Long, byte[]> cache = AdmittingCache.of(device, admitter);
      var versions = new HashMap<Long, Integer>();
      for (int i = 0; i < trace.length(); i++) {
        long key = trace.key(i);
        switch (trace.operation(i)) {
          case WRITE -> {
            byte[] block = content(key, versions.merge(key, 1, Integer::sum));
            store.put(key, block);
            cache.put(key, block);
          }
          case DELETE -> cache.invalidate(key);
          case READ -> {
            byte[] block =
                cache.get(
                    key,
                    missed ->
                        Objects.requireNonNullElseGet(store.get(missed), () -> content(missed, 0)));
            if (!Arrays.equals(block, content(key, versions.getOrDefault(key, 0)))) {
              throw new IllegalStateException("access " + i + " read a stale block");
            }
          }
        }
      }
      return new Result(
          admitter.stats().hits() - admitter.stats().writeHits(),
          store.lookups,
          device.bytesWritten);
    }
  }

  private static byte[] content(long key, int version) {
    return ByteBuffer.allocate(BLOCK).putLong(key).putInt(version).array();
  }

  /** Blocks in the slots of a temporary file, evicted by LRU. */
  private static final class BlockFile implements CacheStore<Long, byte[]>, Closeable {
    private final Map<Long, Long> offsets = new LinkedHashMap<>(16, 0.75f, true);
    private final Deque<Long> free = new ArrayDeque<>();
    private final FileChannel file;
    private final int slots;
    long lookups;
    long bytesWritten;

    BlockFile(int slots) throws IOException {
      this.slots = slots;
      file =
          FileChannel.open(
              Files.createTempFile("sluice-example", ".blocks"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }

    @Override
    public byte[] get(Long key) {
      lookups++;
      Long offset = offsets.get(key);
      if (offset == null) {
        return null;
      }
      ByteBuffer block = ByteBuffer.allocate(BLOCK);
      try {
        while (block.hasRemaining()) {
          if (file.read(block, offset + block.position()) < 0) {
            throw new EOFException("the file has been cut short");
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return block.array();
    }

    @Override
    public void put(Long key, byte[] value) {
      remove(offsets.size() < slots || contains(key) ? key : offsets.keySet().iterator().next());
      long offset = free.isEmpty() ? (long) offsets.size() * BLOCK : free.pop();
      offsets.put(key, offset);
      try {
        for (ByteBuffer block = ByteBuffer.wrap(value); block.hasRemaining(); ) {
          bytesWritten += file.write(block, offset + block.position());
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void remove(Long key) {
      Optional.ofNullable(offsets.remove(key)).ifPresent(free::push);
    }

    @Override
    public boolean contains(Long key) {
      return offsets.containsKey(key);
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
