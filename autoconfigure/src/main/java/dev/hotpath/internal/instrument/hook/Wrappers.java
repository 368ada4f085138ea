package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.RawTargetAccess;
import org.springframework.cglib.proxy.Factory;
import org.springframework.util.ClassUtils;

/**
 * Makes the objects that stand in for a user's. A wrapper throws what its target throws, has its
 * target's {@code equals} and {@code hashCode}, and returns itself where the target returns itself,
 * except from the methods of a {@link RawTargetAccess} interface.
 */
public final class Wrappers {

  /** By host class, and then by the superclass followed by the interfaces. */
  private static final ClassValue<Map<List<Class<?>>, InterceptingClass>> CLASSES =
      new ClassValue<>() {
        @Override
        protected Map<List<Class<?>>, InterceptingClass> computeValue(Class<?> host) {
          return new ConcurrentHashMap<>();
        }
      };

  /** The wrappers that are made for each call are found without building a key. */
  private static final ClassValue<InterceptingClass> OF_INTERFACE =
      new ClassValue<>() {
        @Override
        protected InterceptingClass computeValue(Class<?> type) {
          return new InterceptingClass(Object.class, List.of(type), type);
        }
      };

  private static final ClassValue<InterceptingClass> OF_PUBLIC_INTERFACES =
      new ClassValue<>() {
        @Override
        protected InterceptingClass computeValue(Class<?> type) {
          return new InterceptingClass(Object.class, WrapperClass.publicInterfacesOf(type), type);
        }
      };

  private Wrappers() {}

  /** A wrapper that has only this interface. */
  public static <T> T ofInterface(Class<T> type, Object target, CallHandler handler) {
    return type.cast(OF_INTERFACE.get(type).newInstance(new Calls(target, handler)));
  }

  /** A wrapper that has all the public interfaces of its target. */
  public static Object ofPublicInterfaces(Object target, CallHandler handler) {
    return OF_PUBLIC_INTERFACES.get(target.getClass()).newInstance(new Calls(target, handler));
  }

  /**
   * A wrapper for a bean, which can be injected and cast wherever the bean can.
   *
   * @param handler is asked only if there will be a wrapper, so that a refused bean gets no row
   * @param remedy is added to the warning if the bean's class allows no wrapper
   * @throws CannotHookException if such a wrapper would not behave like the bean
   */
  public static Object ofSameType(
      Object target, Supplier<CallHandler> handler, String remedy, Class<?>... added) {
    Class<?> type = ClassUtils.getUserClass(target);
    String hazard = ProxyHazards.of(type, true);
    if (hazard == null) {
      // A proxy of Spring's may have more interfaces than its superclass.
      Class<?>[] own = type == target.getClass() ? added : target.getClass().getInterfaces();
      return ofClass(type, join(own, added), target, handler.get());
    }
    if (hasNoUsableName(type)) {
      return ofClass(
          Object.class, join(ClassUtils.getAllInterfaces(target), added), target, handler.get());
    }
    throw new CannotHookException(
        "no wrapper can stand for %s: %s. %s".formatted(type.getName(), hazard, remedy));
  }

  /** A wrapper that extends this class. The caller must know that a subclass does no harm. */
  public static Object ofClass(
      Class<?> superclass, List<Class<?>> interfaces, Object target, CallHandler handler) {
    // Only a class in its own package can extend or implement a type that is not public.
    Class<?> host =
        superclass != Object.class
            ? superclass
            : interfaces.stream()
                .filter(type -> !Modifier.isPublic(type.getModifiers()))
                .findFirst()
                .orElse(target.getClass());
    return CLASSES
        .get(host)
        .computeIfAbsent(
            Stream.concat(Stream.of(superclass), interfaces.stream()).toList(),
            key -> new InterceptingClass(superclass, interfaces, host))
        .newInstance(new Calls(target, handler));
  }

  /**
   * Generates a subclass of the base with all the public interfaces of the target's class. The
   * caller keeps the result, whose parameters are those of the base's only constructor.
   *
   * @param isWrapped whether an argument or a result of this interface may have a wrapper
   */
  public static Constructor<?> forwardingConstructor(
      Class<?> base, Class<?> targetClass, Predicate<Class<?>> isWrapped) {
    return new ForwardingClasses(base, isWrapped).generate(targetClass);
  }

  /** Returns the target of a wrapper, and any other object as it is. */
  public static Object unwrap(Object object) {
    return InterceptingClass.handlerOf(object) instanceof Calls calls ? calls.target : object;
  }

  /** Returns null if the object is no wrapper. */
  public static @Nullable CallHandler handlerOf(Object object) {
    return InterceptingClass.handlerOf(object) instanceof Calls calls ? calls.handler : null;
  }

  /** Calls the target, and throws what it throws. */
  public static @Nullable Object forward(Object target, Method method, @Nullable Object[] arguments)
      throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException failure) {
      throw failure.getTargetException();
    }
  }

  /** Leaves out the interface through which the callbacks of a Spring proxy are replaced. */
  public static List<Class<?>> join(Class<?>[] interfaces, Class<?>... added) {
    return Stream.concat(Stream.of(interfaces), Stream.of(added))
        .filter(type -> type != Factory.class)
        .distinct()
        .toList();
  }

  /** Nobody can inject such a class or cast to it, so its interfaces are all of its type. */
  private static boolean hasNoUsableName(Class<?> type) {
    return Proxy.isProxyClass(type)
        || type.isAnonymousClass()
        || Modifier.isPrivate(type.getModifiers());
  }

  private record Calls(Object target, CallHandler handler) implements InvocationHandler {

    @Override
    public @Nullable Object invoke(Object wrapper, Method method, @Nullable Object[] arguments)
        throws Throwable {
      Class<?> declaring = method.getDeclaringClass();
      if (declaring == Object.class) {
        return switch (method.getName()) {
          case "equals" -> arguments[0] != null && target.equals(unwrap(arguments[0]));
          case "hashCode" -> target.hashCode();
          default -> target.toString();
        };
      }
      Object result = handler.handle(method, arguments);
      return result == target
              && method.getReturnType().isInstance(wrapper)
              && !RawTargetAccess.class.isAssignableFrom(declaring)
          ? wrapper
          : result;
    }
  }
}
