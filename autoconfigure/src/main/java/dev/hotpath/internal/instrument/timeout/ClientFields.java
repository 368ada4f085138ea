package dev.hotpath.internal.instrument.timeout;

import dev.hotpath.internal.instrument.hook.Getters;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Reads clients and drivers by name, because each is optional. What is missing throws. */
final class ClientFields {

  /** Each filter or wrapper adds a layer. This also ends a cycle. */
  static final int MOST_LAYERS = 32;

  private ClientFields() {}

  /** Follows a path of fields, of which only the last may be null. */
  static @Nullable Object field(@Nullable Object target, String... path) {
    Object value = target;
    for (String name : path) {
      value = PrivateFields.get(Objects.requireNonNull(value), value.getClass(), name);
    }
    return value;
  }

  static boolean hasField(Object target, String name) {
    return ReflectionUtils.findField(target.getClass(), name) != null;
  }

  static Object required(@Nullable Object target, String... path) {
    return Objects.requireNonNull(field(target, path));
  }

  static Object getter(Object target, String name) {
    return Objects.requireNonNull(Getters.get(target, name));
  }

  static boolean isFrom(@Nullable Object object, String prefix) {
    return object != null && object.getClass().getName().startsWith(prefix);
  }

  /** What a wrapper delegates to. Returns null unless exactly one field has such a type. */
  static @Nullable Object delegateOf(Object wrapper, Predicate<Class<?>> type) {
    List<Field> found = new ArrayList<>();
    ReflectionUtils.doWithFields(
        wrapper.getClass(),
        found::add,
        field -> !Modifier.isStatic(field.getModifiers()) && type.test(field.getType()));
    return found.size() == 1 && found.get(0).trySetAccessible()
        ? ReflectionUtils.getField(found.get(0), wrapper)
        : null;
  }
}
