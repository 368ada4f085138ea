package dev.hotpath.internal.instrument.method;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ClassUtils;

/** Recognises framework beans, such as filters and post-processors, which broad rules skip. */
public final class Infrastructure {

  private static final List<String> ANNOTATIONS =
      List.of(
          "org.springframework.context.annotation.Configuration",
          "org.springframework.boot.context.properties.ConfigurationProperties");

  private static final Set<String> INTERFACES =
      Set.of(
          "org.springframework.beans.factory.config.BeanPostProcessor",
          "org.springframework.beans.factory.config.BeanFactoryPostProcessor",
          "org.springframework.beans.factory.FactoryBean",
          "org.springframework.web.server.WebFilter",
          "jakarta.servlet.Filter",
          "jakarta.servlet.Servlet");

  private static final List<String> LIBRARIES =
      List.of(
          "org.springframework.",
          "org.hibernate.",
          "org.apache.catalina.",
          "io.micrometer.",
          "com.fasterxml.",
          "tools.jackson.",
          "com.zaxxer.",
          "jakarta.",
          "java.");

  private Infrastructure() {}

  static boolean isPartOf(Class<?> type) {
    MergedAnnotations annotations = MergedAnnotations.from(type, SearchStrategy.TYPE_HIERARCHY);
    return ANNOTATIONS.stream().anyMatch(annotations::isPresent)
        || ClassUtils.getAllInterfacesForClassAsSet(type).stream().anyMatch(Infrastructure::isHook);
  }

  /** Whether the class comes from a library that is known to have none of our annotations. */
  static boolean isLibrary(Class<?> type) {
    String name = type.getName();
    for (String prefix : LIBRARIES) {
      if (name.startsWith(prefix)) {
        return !name.startsWith("org.springframework.samples.");
      }
    }
    return false;
  }

  private static boolean isHook(Class<?> type) {
    return INTERFACES.contains(type.getName())
        || Stream.of(type.getInterfaces()).anyMatch(Infrastructure::isHook);
  }
}
