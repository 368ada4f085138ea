package dev.hotpath.internal.instrument.method;

import dev.hotpath.Measure;
import dev.hotpath.MeasureAll;
import dev.hotpath.SkipMeasure;
import dev.hotpath.internal.record.support.OwnClasses;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Decides which methods are measured, and under what name. */
public final class MeasureRules {

  private final ClassPatterns include;
  private final ClassPatterns exclude;

  public MeasureRules(ClassPatterns include, ClassPatterns exclude) {
    this.include = include;
    this.exclude = exclude;
  }

  /** Returns null if calls of this method on a bean of this class are not measured. */
  @Nullable MeasureRule ruleFor(Method method, Class<?> beanClass) {
    for (Class<?> owner : UserTypes.of(beanClass)) {
      Method specific =
          owner.isInterface()
              ? ClassUtils.getMethodIfAvailable(owner, method.getName(), method.getParameterTypes())
              : AopUtils.getMostSpecificMethod(method, owner);
      if (specific != null) {
        return ruleIn(owner, BridgeMethodResolver.findBridgedMethod(specific));
      }
    }
    return null;
  }

  /**
   * Returns the rule for a woven method. When it is static or is called through {@code super}, it
   * is named after the class that declares it.
   */
  @Nullable MeasureRule ruleForBody(Method method, @Nullable Class<?> selfClass) {
    return selfClass != null && AopUtils.getMostSpecificMethod(method, selfClass).equals(method)
        ? ruleFor(method, selfClass)
        : ruleIn(method.getDeclaringClass(), method);
  }

  /** The rule of each measured method of a bean class, whether or not a proxy could reach it. */
  Map<Method, MeasureRule> rulesOf(Class<?> beanClass) {
    Map<Method, MeasureRule> rules = new LinkedHashMap<>();
    for (Class<?> owner : UserTypes.of(beanClass)) {
      if (!isCandidate(owner)) {
        continue;
      }
      Method[] methods =
          owner.isInterface()
              ? owner.getMethods()
              : ReflectionUtils.getUniqueDeclaredMethods(
                  owner, ReflectionUtils.USER_DECLARED_METHODS);
      MeasureAll all = measureAllOf(owner);
      for (Method method : methods) {
        MeasureRule rule = ruleIn(owner, all, method);
        if (rule != null) {
          rules.put(method, rule);
        }
      }
    }
    return rules;
  }

  /** Whether nothing but {@code profiling.include} asks for the class. */
  boolean isOnlyIncluded(Class<?> owner) {
    return include.matches(owner) && measureAllOf(owner) == null;
  }

  /** This check avoids searching the methods of Spring's own beans at start-up. */
  private boolean isCandidate(Class<?> owner) {
    if (exclude.matches(owner) || OwnClasses.contains(owner)) {
      return false;
    }
    return include.matches(owner)
        || (!Infrastructure.isLibrary(owner)
            && AnnotationUtils.isCandidateClass(owner, Measure.class));
  }

  private @Nullable MeasureRule ruleIn(Class<?> owner, Method method) {
    return ruleIn(owner, measureAllOf(owner), method);
  }

  private @Nullable MeasureRule ruleIn(Class<?> owner, @Nullable MeasureAll all, Method method) {
    if (exclude.matches(owner) || UserTypes.isProxyInfrastructure(method.getDeclaringClass())) {
      return null;
    }
    Measure measure = AnnotatedElementUtils.findMergedAnnotation(method, Measure.class);
    String classCategory = all == null ? "" : all.category();
    if (measure != null) {
      String category = measure.category().isEmpty() ? classCategory : measure.category();
      return new MeasureRule(
          signature(owner, method),
          measure.value(),
          category,
          measure.log(),
          measure.sample(),
          true);
    }
    boolean wanted = all != null || (include.matches(owner) && !Infrastructure.isPartOf(owner));
    return wanted && isOrdinary(method) && !isSkipped(owner, method)
        ? new MeasureRule(
            signature(owner, method),
            "",
            classCategory,
            false,
            all == null ? 1 : all.sample(),
            false)
        : null;
  }

  private static @Nullable MeasureAll measureAllOf(Class<?> owner) {
    MeasureAll own = AnnotatedElementUtils.findMergedAnnotation(owner, MeasureAll.class);
    if (own != null || owner.getPackage() == null) {
      return own;
    }
    MeasureAll ofPackage =
        AnnotatedElementUtils.findMergedAnnotation(owner.getPackage(), MeasureAll.class);
    return ofPackage == null || Infrastructure.isPartOf(owner) ? null : ofPackage;
  }

  private static boolean isOrdinary(Method method) {
    return !Modifier.isPrivate(method.getModifiers())
        && !Modifier.isStatic(method.getModifiers())
        && !method.isSynthetic()
        && ReflectionUtils.findMethod(Object.class, method.getName(), method.getParameterTypes())
            == null;
  }

  private static boolean isSkipped(Class<?> owner, Method method) {
    return AnnotatedElementUtils.hasAnnotation(method, SkipMeasure.class)
        || AnnotatedElementUtils.hasAnnotation(owner, SkipMeasure.class);
  }

  private static String signature(Class<?> owner, Method method) {
    return Stream.of(method.getParameterTypes())
        .map(Class::getTypeName)
        .collect(Collectors.joining(",", owner.getName() + "." + method.getName() + "(", ")"));
  }
}
