package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.AsyncRuns;
import dev.hotpath.internal.record.Recorder;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import org.aopalliance.intercept.Joinpoint;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.KotlinDetector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.util.ClassUtils;

/** Measures the calls of one method, in the way that suits its return type. */
interface MethodAdvice {

  /** Makes the call, and returns or throws what the caller is to get. */
  @Nullable Object measure(Joinpoint call) throws Throwable;

  /**
   * Chooses the advice for a method.
   *
   * @param claimKey see {@link MeasuredPublisher}
   */
  static MethodAdvice of(
      Method method,
      MeasureRule rule,
      Recorder recorder,
      AsyncRuns runs,
      @Nullable Object claimKey) {
    MeasuredMethod plain = new MeasuredMethod(recorder, rule);
    Class<?> type = method.getReturnType();
    if (KotlinDetector.isSuspendingFunction(method)) {
      // With this library, Spring's proxies turn a suspending call into a Mono.
      return isPresent("kotlinx.coroutines.reactor.MonoKt")
          ? new MeasuredPublisher(plain, runs, rule.subject(), claimKey)
          : new MeasuredCoroutine(plain, runs, rule.subject());
    }
    if (CompletionStage.class.isAssignableFrom(type) || Future.class.isAssignableFrom(type)) {
      return new MeasuredFuture(plain, runs, rule.subject());
    }
    if (type == void.class && recorder.settings().measuresUsage() && isAsync(method)) {
      return new MeasuredFuture(plain, runs, rule.subject());
    }
    // Subtypes are excluded, because our operator would not be an instance of them.
    Set<String> publishers =
        Set.of(
            "reactor.core.publisher.Mono",
            "reactor.core.publisher.Flux",
            "org.reactivestreams.Publisher");
    return publishers.contains(type.getName()) && isPresent("reactor.core.publisher.Mono")
        ? new MeasuredPublisher(plain, runs, rule.subject(), claimKey)
        : plain;
  }

  private static boolean isAsync(Method method) {
    return AnnotatedElementUtils.hasAnnotation(method, Async.class)
        || AnnotatedElementUtils.hasAnnotation(method.getDeclaringClass(), Async.class);
  }

  private static boolean isPresent(String className) {
    return ClassUtils.isPresent(className, AopUtils.class.getClassLoader());
  }
}
