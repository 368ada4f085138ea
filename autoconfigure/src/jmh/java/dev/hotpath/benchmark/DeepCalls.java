package dev.hotpath.benchmark;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import javax.tools.ToolProvider;
import org.springframework.util.FileSystemUtils;

/**
 * Compiles a chain of calls in which each frame has a class and a method of its own. One recursive
 * method would be cheaper for the JVM to name, and for the sampler to store.
 */
final class DeepCalls {

  private static final List<String> PACKAGES =
      List.of(
          "com.acme.shop.order.service",
          "org.hibernate.engine.internal",
          "org.springframework.data.repository.core.support",
          "org.thymeleaf.engine",
          "com.fasterxml.jackson.databind.ser.std");

  private DeepCalls() {}

  /** Runs each task on the calling thread, below about this many frames. */
  static Executor of(int frames) throws IOException, ReflectiveOperationException {
    Path folder = Files.createTempDirectory("deep-calls");
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", folder.toString()));
    List<String> classes = new ArrayList<>();
    String call = "work.run()";
    for (int i = 0; i < frames; i++) {
      String packageName = PACKAGES.get(i % PACKAGES.size());
      String name = "DelegatingRequestProcessor" + i;
      String source = sourceOf(packageName, name, i, call);
      arguments.add(Files.writeString(folder.resolve(name + ".java"), source).toString());
      classes.add(packageName + "." + name);
      call = classes.get(i) + ".processStep" + i + "(work)";
    }
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      String[] command = arguments.toArray(String[]::new);
      if (ToolProvider.getSystemJavaCompiler().run(null, null, null, command) != 0) {
        throw new IllegalStateException("The chain of calls did not compile.");
      }
      Class<?> outermost = loader.loadClass(classes.get(frames - 1));
      Executor chain = (Executor) outermost.getConstructor().newInstance();
      // This loads every class while its file is still there.
      chain.execute(() -> {});
      return chain;
    } finally {
      FileSystemUtils.deleteRecursively(folder);
    }
  }

  private static String sourceOf(String packageName, String name, int step, String call) {
    return """
      package %s;
      public class %s implements java.util.concurrent.Executor {
        public void execute(Runnable work) {
          processStep%3$d(work);
        }
        public static void processStep%3$d(Runnable work) {
          %4$s;
        }
      }
      """
        .formatted(packageName, name, step, call);
  }
}
