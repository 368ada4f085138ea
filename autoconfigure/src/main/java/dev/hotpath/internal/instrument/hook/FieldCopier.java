package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.ReflectionUtils;

/**
 * Copies the fields of an object to its wrapper, where they would otherwise stay empty. Final
 * methods read them there, and so does code that uses reflection.
 */
public final class FieldCopier {

  private final Object wrapper;
  private final List<Field> fields = new ArrayList<>();

  public FieldCopier(Object wrapper) {
    this.wrapper = wrapper;
    ReflectionUtils.doWithFields(
        wrapper.getClass().getSuperclass(),
        fields::add,
        field -> isCopied(field) && field.trySetAccessible());
  }

  /** This is synchronized, so that an older copy never overwrites a newer one. */
  public synchronized void copy() {
    Object target = Wrappers.unwrap(wrapper);
    for (Field field : fields) {
      ReflectionUtils.setField(field, wrapper, ReflectionUtils.getField(field, target));
    }
  }

  /** Java discourages setting a final field, so we do it only where the wrapper's may be read. */
  private static boolean isCopied(Field field) {
    int modifiers = field.getModifiers();
    boolean hidden = Modifier.isPrivate(modifiers) || Modifier.isProtected(modifiers);
    return !Modifier.isStatic(modifiers)
        && (!Modifier.isFinal(modifiers) || !hidden || hasFinalMethod(field.getDeclaringClass()));
  }

  private static boolean hasFinalMethod(Class<?> type) {
    return Stream.of(type.getDeclaredMethods())
        .anyMatch(
            method ->
                (method.getModifiers() & (Modifier.FINAL | Modifier.STATIC | Modifier.PRIVATE))
                    == Modifier.FINAL);
  }
}
