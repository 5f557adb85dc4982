package io.github.sluicecache.cache;

import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Measures what a wrapper keeps, besides its values and its bounded list of open misses. */
final class Reach {
  private Reach() {}

  /** Returns the entries of all the maps and collections that the library's own objects lead to. */
  static long entries(Object root) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    var pending = new ArrayDeque<>(List.of(root));
    long entries = 0;
    while (!pending.isEmpty()) {
      Object next = pending.remove();
      if (!seen.add(next) || next instanceof CacheStore || next instanceof OpenMisses) {
        continue;
      }
      if (next.getClass().getPackageName().equals(Reach.class.getPackageName())) {
        Stream.of(next.getClass().getDeclaredFields())
            .map(field -> read(field, next))
            .filter(Objects::nonNull)
            .forEach(pending::add);
      } else if (next instanceof Map<?, ?> map) {
        entries += map.size();
      } else if (next instanceof Collection<?> collection) {
        entries += collection.size();
      }
    }
    return entries;
  }

  private static Object read(Field field, Object owner) {
    try {
      field.setAccessible(true);
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }
}
