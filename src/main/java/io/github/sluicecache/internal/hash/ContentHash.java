package io.github.sluicecache.internal.hash;

import java.io.File;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Hashes a key to 64 bits, so that equal keys agree and the same key agrees across restarts. */
public final class ContentHash {
  /** How the keys of one class are hashed. */
  interface Rule {
    long hash(Object key, long salt);
  }

  private static final ClassValue<Rule> RULES =
      new ClassValue<>() {
        @Override
        protected Rule computeValue(Class<?> type) {
          return ruleFor(type);
        }
      };

  /** The file system of Windows has paths that are equal and spelled differently. */
  private static final boolean PATHS_IGNORE_CASE = Path.of("a").equals(Path.of("A"));

  private static final Set<Class<?>> FIT_IN_HASH_CODE =
      Set.of(Integer.class, Short.class, Byte.class, Character.class, Boolean.class, Float.class);

  /** Operators know the admitter, and not this class. */
  private static final String LOGGER = "io.github.sluicecache.Admitter";

  private ContentHash() {}

  public static long of(@Nullable Object key, long salt) {
    if (key instanceof String text) {
      return Hashing.ofText(text, salt);
    } else if (key instanceof Long number) {
      return number;
    }
    return key == null ? ~salt : RULES.get(key.getClass()).hash(key, salt);
  }

  private static Rule ruleFor(Class<?> type) {
    if (FIT_IN_HASH_CODE.contains(type)) {
      return (key, salt) -> key.hashCode();
    } else if (type == Double.class) {
      return (key, salt) -> Double.doubleToLongBits((Double) key);
    } else if (type == byte[].class) {
      return (key, salt) -> Hashing.ofBytes((byte[]) key, salt);
    } else if (type == UUID.class) {
      return (key, salt) -> ofUuid((UUID) key, salt);
    } else if (Enum.class.isAssignableFrom(type)) {
      return (key, salt) -> Hashing.ofText(((Enum<?>) key).name(), salt);
    } else if (ByteBuffer.class.isAssignableFrom(type)) {
      return (key, salt) -> Hashing.ofBuffer((ByteBuffer) key, salt);
    } else if (List.class.isAssignableFrom(type)) {
      return (key, salt) -> ofList((List<?>) key, salt);
    } else if (type == File.class || (Path.class.isAssignableFrom(type) && isOfTheJdk(type))) {
      return (key, salt) -> ofPath(key.toString(), salt);
    } else if (!type.isRecord()) {
      return byHashCode(type, "it is not a record, a list, a path, a buffer, text or a number");
    }
    try {
      return RecordHash.of(type);
    } catch (RecordHash.OpaqueException e) {
      return byHashCode(type, String.valueOf(e.getMessage()));
    }
  }

  /** Another provider's paths may be equal under rules that nothing here knows. */
  private static boolean isOfTheJdk(Class<?> path) {
    return Set.of("java.base", "jdk.zipfs").contains(String.valueOf(path.getModule().getName()));
  }

  private static long ofUuid(UUID id, long salt) {
    return Hashing.combine(id.getMostSignificantBits() ^ salt, id.getLeastSignificantBits());
  }

  private static long ofPath(String path, long salt) {
    if (!PATHS_IGNORE_CASE) {
      return Hashing.ofText(path, salt);
    }
    long hash = salt;
    for (int i = 0; i < path.length(); i++) {
      hash = Hashing.combine(hash, Character.toLowerCase(Character.toUpperCase(path.charAt(i))));
    }
    return hash;
  }

  private static long ofList(List<?> list, long salt) {
    long hash = salt;
    for (Object element : list) {
      hash = Hashing.combine(hash, of(element, salt));
    }
    return hash;
  }

  /** The warning waits for the rule's first use, since racing threads may each make a rule. */
  private static Rule byHashCode(Class<?> type, String reason) {
    var warned = new AtomicBoolean();
    String warning =
        type.getTypeName()
            + " is hashed by hashCode, because "
            + reason
            + ". Keys whose 32 bits collide look like reuse, and cost device writes. Pass a 64-bit"
            + " hash to AdmitterBuilder.build(hash), such as Keys.hash(name, offset).";
    return (key, salt) -> {
      if (!warned.get() && warned.compareAndSet(false, true)) {
        LoggerFactory.getLogger(LOGGER).warn(warning);
      }
      return key.hashCode();
    };
  }
}
