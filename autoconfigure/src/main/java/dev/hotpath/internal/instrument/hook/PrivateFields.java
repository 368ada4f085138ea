package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Reaches the fields for which a library has no accessor. */
public final class PrivateFields {

  private PrivateFields() {}

  /** Reads a field of the owner, which is the target's class or one of its superclasses. */
  public static @Nullable Object get(Object target, Class<?> owner, String name) {
    return ReflectionUtils.getField(find(owner, name), target);
  }

  public static void set(Object target, Class<?> owner, String name, Object value) {
    ReflectionUtils.setField(find(owner, name), target, value);
  }

  /** Throws {@link CannotHookException} if this version of the library has no such field. */
  public static Field find(Class<?> owner, String name) {
    Field field = ReflectionUtils.findField(owner, name);
    if (field == null || !field.trySetAccessible()) {
      throw unknownVersionOf(owner);
    }
    return field;
  }

  public static CannotHookException unknownVersionOf(Class<?> type) {
    return new CannotHookException(
        "this version of %s is not known. Use the one that Spring Boot manages."
            .formatted(type.getName()));
  }
}
