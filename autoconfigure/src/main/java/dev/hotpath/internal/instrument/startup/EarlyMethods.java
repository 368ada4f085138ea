package dev.hotpath.internal.instrument.startup;

import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says what the stacks from before Hotpath's first beans were doing: a line of the application's,
 * or else the innermost listener, post-processor, condition or step of reading the configuration.
 */
final class EarlyMethods {

  /** A single sample may be of the briefest method. */
  private static final int LEAST_SAMPLES = 2;

  /** The methods of Spring's extension points, and the steps that surround them. */
  private static final Set<String> STEPS =
      Set.of(
          "onApplicationEvent",
          "postProcessEnvironment",
          "createApplicationContext",
          "applyInitializers",
          "postProcessBeanDefinitionRegistry",
          "postProcessBeanFactory",
          "doProcessConfigurationClass",
          "doScan",
          "selectImports",
          "getAutoConfigurationEntry",
          "getMatchOutcome",
          "loadBeanDefinitionsForConfigurationClass",
          "registerBeanDefinitions",
          "enhanceConfigurationClasses");

  private final ApplicationCode code;

  EarlyMethods(ApplicationCode code) {
    this.code = code;
  }

  /** The time of each method that was seen often enough. */
  Map<String, Long> timesOf(List<EarlyStack> stacks) {
    Map<String, Long> times = new HashMap<>();
    Map<String, Integer> samples = new HashMap<>();
    for (EarlyStack stack : stacks) {
      String name = nameOf(stack.frames());
      if (name != null) {
        times.put(name, times.getOrDefault(name, 0L) + stack.nanos());
        samples.put(name, samples.getOrDefault(name, 0) + 1);
      }
    }
    times.keySet().removeIf(name -> samples.getOrDefault(name, 0) < LEAST_SAMPLES);
    return times;
  }

  /** Whoever runs the application, such as the main method, is not to blame for it. */
  private @Nullable String nameOf(List<StackTraceElement> frames) {
    String step = null;
    for (StackTraceElement frame : frames) {
      String type = frame.getClassName();
      String method = frame.getMethodName();
      if (type.equals("org.springframework.boot.SpringApplication") && method.equals("run")) {
        break;
      }
      if (frame.getLineNumber() > 0 && isOwn(type)) {
        return Hotspot.withoutPackage(Texts.describe(frame));
      }
      if (step == null && STEPS.contains(method)) {
        step = Hotspot.withoutPackage(type + "." + method);
      }
    }
    return step;
  }

  /** A static initializer counts too, which its own name would hide. */
  private boolean isOwn(String type) {
    return mayBeOwn(type) && code.frameOf(type + ".method").isApplication();
  }

  /** This spares the start-up from reading thousands of frames of libraries. */
  private boolean mayBeOwn(String type) {
    for (String name : code.packages()) {
      if (type.startsWith(name)) {
        return true;
      }
    }
    return code.packages().isEmpty();
  }
}
