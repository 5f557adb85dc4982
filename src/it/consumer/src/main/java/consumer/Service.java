package consumer;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.cache.AdmittingCache;
import io.github.sluicecache.cache.CacheStore;
import io.github.sluicecache.learning.Recorder;
import io.github.sluicecache.oracle.Oracle;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;

/** Uses the admitter, a wrapper, the recorder and the oracle with no optional dependency. */
public final class Service {
  private Service() {}

  public static void main(String[] args) throws IOException {
    Admitter<String> admitter = Admitter.builder().capacity(100).build();
    AdmittingCache<String, String> cache =
        AdmittingCache.of(CacheStore.of(new ConcurrentHashMap<>()), admitter);
    var executor = Executors.newSingleThreadScheduledExecutor();
    try (var recorder = Recorder.attach(admitter, 1, 10_000, executor)) {
      for (int i = 0; i < 1000; i++) {
        cache.get("key " + i % 10, key -> "value");
      }
      recorder.save(Path.of(args[0]));
      double optimum =
          Oracle.ofEntries(100).optimum(recorder.trace(), admitter.costModel()).utility();
      System.out.println("hits " + admitter.stats().hits() + ", optimum " + optimum);
    } finally {
      executor.shutdown();
    }
  }
}
