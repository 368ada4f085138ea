package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ReflectionUtils;

/** Finds what would make a bean behave differently behind a proxy. */
public final class ProxyHazards {

  /** Spring calls methods that have these on the bean as it is exposed, and so on the proxy. */
  private static final List<String> CALLBACKS =
      List.of(
          "org.springframework.scheduling.annotation.Scheduled",
          "org.springframework.context.event.EventListener",
          "org.springframework.messaging.handler.annotation.MessageMapping",
          "org.springframework.web.bind.annotation.RequestMapping",
          "org.springframework.web.bind.annotation.ExceptionHandler",
          "org.springframework.web.bind.annotation.ModelAttribute",
          "org.springframework.web.bind.annotation.InitBinder");

  private ProxyHazards() {}

  /**
   * Returns why the class must not be proxied, or null if it may be.
   *
   * @param unaware whether the class has no annotation of ours, so public fields are a risk too
   */
  public static @Nullable String of(Class<?> type, boolean unaware) {
    if (Modifier.isFinal(type.getModifiers()) || type.isSealed()) {
      return type.isRecord() ? "it is a record" : "the class is final or sealed";
    }
    if (Stream.of(type.getDeclaredConstructors())
        .allMatch(c -> Modifier.isPrivate(c.getModifiers()))) {
      return "its constructors are private";
    }
    for (Method method : instanceMethods(type)) {
      boolean hidden = Modifier.isPrivate(method.getModifiers());
      // On a proxy, such a method would see fields that were never set.
      if (hidden ? isCallback(method) : Modifier.isFinal(method.getModifiers())) {
        String kind = hidden ? "private" : "final";
        return method.getDeclaringClass() == type
            ? "its method " + method.getName() + " is " + kind
            : "it inherits the %s method %s from %s"
                .formatted(kind, method.getName(), method.getDeclaringClass().getSimpleName());
      }
    }
    String containerHazard = containerHazardOf(type);
    if (containerHazard != null) {
      return containerHazard;
    }
    return Stream.of(type.getFields())
        .filter(field -> unaware && !Modifier.isStatic(field.getModifiers()))
        .findFirst()
        .map(field -> "its field " + field.getName() + " is public")
        .orElse(null);
  }

  /** Whether Spring calls methods of the class that a proxy of its interfaces may not have. */
  public static boolean needsItsClass(Class<?> type) {
    return instanceMethods(type).stream().anyMatch(ProxyHazards::isCallback);
  }

  /** These containers work on the bean as it is exposed, and do not know Spring's proxies. */
  private static @Nullable String containerHazardOf(Class<?> type) {
    if (MergedAnnotations.from(type).isPresent("jakarta.websocket.server.ServerEndpoint")) {
      return "the WebSocket container reads @ServerEndpoint from its class";
    }
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (Stream.of(field.getAnnotations())
            .anyMatch(found -> found.annotationType().getName().startsWith("jakarta.ws.rs."))) {
          return "the JAX-RS container sets its field " + field.getName();
        }
      }
    }
    return null;
  }

  private static List<Method> instanceMethods(Class<?> type) {
    return Stream.of(
            ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
        .filter(method -> !Modifier.isStatic(method.getModifiers()))
        .toList();
  }

  private static boolean isCallback(Method method) {
    MergedAnnotations annotations = MergedAnnotations.from(method, SearchStrategy.TYPE_HIERARCHY);
    return CALLBACKS.stream().anyMatch(annotations::isPresent);
  }
}
