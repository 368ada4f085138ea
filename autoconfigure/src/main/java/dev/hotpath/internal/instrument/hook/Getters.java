package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Method;
import java.util.Objects;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Calls public getters by name, for types that are optional or that differ between versions. */
public final class Getters {

  private Getters() {}

  /** Returns null if there is no target, or if it has no such getter. */
  public static @Nullable Object get(@Nullable Object target, String name) {
    Method getter = target == null ? null : find(target, name);
    return getter == null ? null : ReflectionUtils.invokeMethod(getter, target);
  }

  /** The first of these getters that the target has and that returns an int. */
  public static @Nullable IntSupplier number(Object target, String... names) {
    for (String name : names) {
      Method getter = find(target, name);
      if (getter != null && getter.getReturnType() == int.class) {
        return () -> (Integer) Objects.requireNonNull(ReflectionUtils.invokeMethod(getter, target));
      }
    }
    return null;
  }

  private static @Nullable Method find(Object target, String name) {
    Method getter = ClassUtils.getMethodIfAvailable(target.getClass(), name);
    return getter != null && getter.getParameterCount() == 0 && getter.trySetAccessible()
        ? getter
        : null;
  }
}
