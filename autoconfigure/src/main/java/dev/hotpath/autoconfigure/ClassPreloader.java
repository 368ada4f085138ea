package dev.hotpath.autoconfigure;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.io.support.ResourcePatternResolver;

/**
 * Loads and verifies Hotpath's classes on another processor while Spring reads the bean
 * definitions, because that is the largest part of what profiling adds to a start. No class is
 * initialized, so no code runs early and no two initializers can wait for each other.
 */
final class ClassPreloader
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {

  /** A start and its first request need most of the classes in these folders. */
  static final List<String> FOLDERS =
      List.of(
          """
          record/** report report/live report/schema report/section report/stack instrument/hook
          instrument/root instrument/sampling instrument/flow instrument/queue instrument/sql/**
          instrument/connection instrument/transaction instrument/route instrument/processor
          instrument/saturation present/metrics"""
              .split("\\s+", -1));

  private static final String INTERNAL = "dev/hotpath/internal/";
  private static final AtomicBoolean STARTED = new AtomicBoolean();

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    if (EarlySamplesListener.isOn(context.getEnvironment(), "profiling.enabled", false)
        && Runtime.getRuntime().availableProcessors() > 1
        && !Boolean.getBoolean("spring.backgroundpreinitializer.ignore")
        && STARTED.compareAndSet(false, true)) {
      Thread thread =
          new Thread(null, () -> preload(getClass().getClassLoader()), "hotpath-preload", 0, false);
      thread.setDaemon(true);
      thread.start();
    }
  }

  static void preload(ClassLoader loader) {
    ResourcePatternResolver resolver = new PathMatchingResourcePatternResolver();
    try {
      // This address leads into Hotpath's own jar, so that no other is searched.
      String own = String.valueOf(ClassPreloader.class.getResource("ClassPreloader.class"));
      String internal = own.substring(0, own.lastIndexOf("dev/hotpath/")) + INTERNAL;
      for (String folder : FOLDERS) {
        for (Resource file : resolver.getResources(internal + folder + "/*.class")) {
          String url = file.getURL().toString();
          load(url.substring(url.lastIndexOf(INTERNAL), url.lastIndexOf('.')), loader);
        }
      }
    } catch (IOException | RuntimeException unlisted) {
      // The classes are then loaded when they are needed.
    }
  }

  private static void load(String path, ClassLoader loader) {
    try {
      if (!path.endsWith("/package-info")) {
        // Asking for members makes the JVM verify the class.
        var unused = Class.forName(path.replace('/', '.'), false, loader).getConstructors();
      }
    } catch (ClassNotFoundException | LinkageError unavailable) {
      // It needs a library that the application lacks, so it will not be used either.
    }
  }
}
