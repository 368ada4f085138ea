package dev.hotpath.internal.instrument.method;

import org.aspectj.lang.JoinPoint;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.AfterReturning;
import org.aspectj.lang.annotation.AfterThrowing;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.aspectj.lang.annotation.Pointcut;
import org.aspectj.lang.annotation.SuppressAjWarnings;
import org.jspecify.annotations.Nullable;

/**
 * What the AspectJ weaver puts into annotated methods. Its pointcuts only pick the candidates;
 * {@link MeasureRules} decides and names, as it does for proxies.
 *
 * <p>Only a publisher, which has to be replaced, gets around advice. For that, woven code builds a
 * join point before it checks the switch, and each join point builds a {@code ThreadLocal}.
 */
@Aspect
public final class MeasureAspect {

  private static final MeasureAspect INSTANCE = new MeasureAspect();

  private MeasureAspect() {}

  /** Written out, because javac compiles this class and so no weaver adds it. */
  public static MeasureAspect aspectOf() {
    return INSTANCE;
  }

  @Pointcut("if()")
  public static boolean on() {
    return Weaving.isOn();
  }

  @Pointcut(
      "execution(@dev.hotpath.Measure * *(..)) || execution(@(@dev.hotpath.Measure *) * *(..))")
  void annotated() {}

  /** Not with "+" for subtypes, which makes such a pattern match every class. */
  @Pointcut(
      "(within(@dev.hotpath.MeasureAll *) || within(@(@dev.hotpath.MeasureAll *) *))"
          + " && execution(!@dev.hotpath.SkipMeasure !private !static * *(..))")
  void inAnnotatedType() {}

  @Pointcut("within(*..*CGLIB*) || within(*..*HibernateProxy*) || execution(synthetic * *(..))")
  void generated() {}

  /** Kotlin calls such a function again each time that it resumes. Wildcards need no such type. */
  @Pointcut("execution(* *(.., kotlin..Continuation))")
  void suspending() {}

  @Pointcut(
      "execution((reactor.core..Mono || reactor.core..Flux || org.reactivestreams..Publisher)"
          + " *(..))")
  void publishing() {}

  @Pointcut("(annotated() || inAnnotatedType()) && !generated() && !suspending() && on()")
  void measured() {}

  // The order matters: declared last, the before advice lies outside the handler of the after
  // advice, which therefore never ends a call that did not begin.

  @SuppressAjWarnings
  @AfterReturning(pointcut = "measured() && !publishing()", returning = "result")
  public void returned(JoinPoint.StaticPart place, @Nullable Object result) {
    Weaving.returned(place, result);
  }

  @SuppressAjWarnings
  @AfterThrowing(pointcut = "measured() && !publishing()", throwing = "failure")
  public void threw(JoinPoint.StaticPart place, Throwable failure) {
    Weaving.threw(place, failure);
  }

  @SuppressAjWarnings
  @Before("measured() && !publishing() && this(self)")
  public void enter(JoinPoint.StaticPart place, Object self) {
    Weaving.enter(place, self.getClass());
  }

  @SuppressAjWarnings
  @Before("measured() && !publishing() && execution(static * *(..))")
  public void enterStatic(JoinPoint.StaticPart place) {
    Weaving.enter(place, null);
  }

  @SuppressAjWarnings
  @Around("measured() && publishing()")
  public @Nullable Object publish(ProceedingJoinPoint call) throws Throwable {
    return Weaving.publish(call);
  }
}
