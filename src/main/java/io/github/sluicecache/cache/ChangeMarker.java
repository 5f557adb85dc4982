package io.github.sluicecache.cache;

import io.github.sluicecache.AdmitterControl;
import io.github.sluicecache.internal.state.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A file that tells the next process not to trust the store. It is made before this process's first
 * change, and deleted at a clean stop. So a store that was only read from stays warm across a kill.
 */
final class ChangeMarker {
  private final @Nullable Path file;
  private volatile boolean present;
  private boolean warned;

  ChangeMarker(AdmitterControl admitter) {
    file = admitter.stateFile().map(state -> Path.of(state + ".changed")).orElse(null);
    present = file != null && !Files.notExists(file);
  }

  boolean isPresent() {
    return present;
  }

  void create() {
    if (file != null && !present) {
      create(file);
    }
  }

  private synchronized void create(Path file) {
    try {
      if (!present) {
        AtomicFile.write(file, out -> {});
        present = true;
      }
    } catch (IOException e) {
      if (!warned) {
        warned = true;
        LoggerFactory.getLogger(CacheStore.class)
            .warn("After a kill, the store may serve stale values", e);
      }
    }
  }

  /** Deletes the file if the store is clean. A change that begins meanwhile makes it again. */
  synchronized void deleteIf(BooleanSupplier clean) {
    if (file != null && present) {
      present = false;
      try {
        if (clean.getAsBoolean()) {
          Files.deleteIfExists(file);
          return;
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(CacheStore.class).warn("The next start will empty the store", e);
      }
      present = true;
    }
  }
}
