package io.github.sluicecache.alluxio;

import alluxio.client.file.cache.PageId;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How far each recently read file reaches. Alluxio gives neither a page's size on a hit nor a
 * file's pages on a delete. Thread-safe.
 */
final class FileExtents {
  private static final int MOST_FILES = 1 << 16;

  private record Extent(long lastPage, long lastBytes) {}

  private final Map<String, Extent> files = new LinkedHashMap<>(16, 0.75f, true);
  private final long pageBytes;

  FileExtents(long pageBytes) {
    this.pageBytes = pageBytes;
  }

  /** Notes a page whose size is known. */
  synchronized void saw(PageId id, long bytes) {
    files.merge(
        id.getFileId(),
        new Extent(id.getPageIndex(), bytes),
        (old, seen) -> old.lastPage() > seen.lastPage() ? old : seen);
    if (files.size() > MOST_FILES) {
      files.remove(files.keySet().iterator().next());
    }
  }

  /** Notes a page, and returns its size. Only a file's last page can be short. */
  synchronized long sizeOf(PageId id) {
    Extent known = files.get(id.getFileId());
    if (known == null || known.lastPage() < id.getPageIndex()) {
      saw(id, pageBytes);
      return pageBytes;
    }
    return known.lastPage() == id.getPageIndex() ? known.lastBytes() : pageBytes;
  }

  /** Forgets a file, and returns how many pages it was seen to have. */
  synchronized long remove(String fileId) {
    Extent known = files.remove(fileId);
    return known == null ? 0 : known.lastPage() + 1;
  }
}
