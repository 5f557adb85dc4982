package io.github.sluicecache.internal.hash;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Hashes a record by its components, without boxing them. */
final class RecordHash implements ContentHash.Rule {
  /** Says why a record cannot be hashed by its components. */
  static final class OpaqueException extends Exception {
    private static final long serialVersionUID = 1;

    OpaqueException(String reason) {
      super(reason);
    }
  }

  /** Keeps two kinds of key with the same components apart. */
  private final long typeHash;

  private final MethodHandle[] primitives;
  private final MethodHandle[] references;

  private RecordHash(Class<?> type, List<MethodHandle> primitives, List<MethodHandle> references) {
    this.typeHash = Hashing.ofText(type.getName(), 0);
    this.primitives = primitives.toArray(MethodHandle[]::new);
    this.references = references.toArray(MethodHandle[]::new);
  }

  static RecordHash of(Class<?> type) throws OpaqueException {
    var primitives = new ArrayList<MethodHandle>();
    var references = new ArrayList<MethodHandle>();
    try {
      requireImplicitEquals(type);
      for (RecordComponent component : type.getRecordComponents()) {
        MethodHandle getter = getter(type, component);
        if (component.getType().isPrimitive()) {
          primitives.add(asBits(getter));
        } else {
          references.add(getter.asType(MethodType.methodType(Object.class, Object.class)));
        }
      }
    } catch (ReflectiveOperationException | IOException | SecurityException e) {
      throw new OpaqueException("it cannot be inspected: open its package to Sluice's module");
    }
    return new RecordHash(type, primitives, references);
  }

  /**
   * An {@code equals} of the record's own may ignore a component. Reflection cannot tell it from
   * the compiler's, but the class file can: only that one links to a call site typed (record,
   * Object).
   */
  private static void requireImplicitEquals(Class<?> type)
      throws OpaqueException, IOException, NoSuchMethodException {
    MethodType callSite = MethodType.methodType(boolean.class, type, Object.class);
    boolean hasLookalike =
        Stream.of(type.getDeclaredMethods())
            .anyMatch(m -> Arrays.equals(m.getParameterTypes(), callSite.parameterArray()));
    if (!Modifier.isFinal(type.getMethod("equals", Object.class).getModifiers()) || hasLookalike) {
      throw new OpaqueException("it has an equals of its own");
    }
    String resource = "/" + type.getName().replace('.', '/') + ".class";
    try (InputStream classFile = type.getResourceAsStream(resource)) {
      if (classFile == null) {
        throw new OpaqueException("it has no class file to show how its equals works");
      } else if (!new String(classFile.readAllBytes(), UTF_8)
          .contains(callSite.toMethodDescriptorString())) {
        throw new OpaqueException("it has an equals of its own");
      }
    }
  }

  /** Prefers the field, which is what {@code equals} compares. An accessor may copy or compute. */
  private static MethodHandle getter(Class<?> type, RecordComponent component)
      throws ReflectiveOperationException {
    var field = type.getDeclaredField(component.getName());
    return field.trySetAccessible()
        ? MethodHandles.lookup().unreflectGetter(field)
        : MethodHandles.publicLookup().unreflect(component.getAccessor());
  }

  private static MethodHandle asBits(MethodHandle getter) throws ReflectiveOperationException {
    Class<?> type = getter.type().returnType();
    if (type == double.class || type == float.class) {
      MethodHandle bits =
          MethodHandles.publicLookup()
              .findStatic(
                  Double.class,
                  "doubleToLongBits",
                  MethodType.methodType(long.class, double.class));
      getter =
          MethodHandles.filterReturnValue(
              getter, bits.asType(MethodType.methodType(long.class, type)));
    }
    return MethodHandles.explicitCastArguments(
        getter, MethodType.methodType(long.class, Object.class));
  }

  @Override
  public long hash(Object key, long salt) {
    long hash = salt ^ typeHash;
    try {
      for (MethodHandle primitive : primitives) {
        hash = Hashing.combine(hash, (long) primitive.invokeExact(key));
      }
      for (MethodHandle reference : references) {
        hash = Hashing.combine(hash, ContentHash.of((Object) reference.invokeExact(key), salt));
      }
      return hash;
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("an accessor of " + key.getClass().getName() + " failed", e);
    }
  }
}
