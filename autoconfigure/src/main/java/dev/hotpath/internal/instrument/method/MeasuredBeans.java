package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.AsyncRuns;
import dev.hotpath.internal.instrument.hook.ProxyHazards;
import dev.hotpath.internal.instrument.proxy.IncludeHazards;
import dev.hotpath.internal.instrument.proxy.SkippedBeans;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.util.ClassUtils;

/** Decides once for each bean class whether it gets a proxy, and warns of what is not measured. */
public final class MeasuredBeans implements SectionSource, SmartInitializingSingleton {

  private final MeasureRules rules;
  private final Recorder recorder;
  private final AsyncRuns runs;
  private final Map<Class<?>, Boolean> proxied = new ConcurrentHashMap<>();
  private final Map<Class<?>, Boolean> risky = new ConcurrentHashMap<>();
  private final SkippedBeans skipped = new SkippedBeans();
  private final Set<String> expected = ConcurrentHashMap.newKeySet();

  /** This is a separate set, because a woven method can run before its bean is inspected. */
  private final Set<String> seen = ConcurrentHashMap.newKeySet();

  public MeasuredBeans(MeasureRules rules, Recorder recorder, AsyncRuns runs) {
    this.runs = runs;
    this.rules = rules;
    this.recorder = recorder;
  }

  /** Beans that are made later are added to the report's warning, but are not logged. */
  @Override
  public void afterSingletonsInstantiated() {
    skipped.warning().ifPresent(recorder.warnings()::log);
  }

  /** Whether the class is better left without a proxy. If so, the summary warning lists it. */
  boolean skipIfRisky(Class<?> beanClass) {
    Boolean known = risky.get(beanClass);
    if (known == null) {
      Class<?> type = ClassUtils.getUserClass(beanClass);
      String hazard =
          !UserTypes.hasOnlyInterfaces(beanClass) && isOnlyIncluded(type, rules.rulesOf(type))
              ? IncludeHazards.of(type)
              : null;
      if (hazard != null) {
        skipped.add(type, hazard);
      }
      known = hazard != null;
      risky.put(beanClass, known);
    }
    return known;
  }

  boolean isProxied(Class<?> beanClass) {
    Boolean known = proxied.get(beanClass);
    if (known == null) {
      // We avoid computeIfAbsent, because reflection may load classes and re-enter this method.
      known = inspect(beanClass);
      proxied.put(beanClass, known);
    }
    return known;
  }

  /** Whether it needs a class proxy even where the application asks for interface proxies. */
  boolean needsClassProxy(Class<?> beanClass) {
    Class<?> type = ClassUtils.getUserClass(beanClass);
    return isProxied(beanClass)
        && (isOnlyIncluded(type, rules.rulesOf(type)) || ProxyHazards.needsItsClass(type));
  }

  boolean isMeasured(Method method, Class<?> beanClass) {
    return rules.ruleFor(method, beanClass) != null;
  }

  /** Resolves a method that is being called through a proxy. Null if it is not measured. */
  @Nullable MethodAdvice resolve(Method method, Class<?> beanClass) {
    MeasureRule rule = rules.ruleFor(method, beanClass);
    if (rule == null) {
      return null;
    }
    seen.add(rule.signature());
    Method body =
        Proxy.isProxyClass(beanClass) ? method : AopUtils.getMostSpecificMethod(method, beanClass);
    MethodAdvice advice = MethodAdvice.of(body, rule, recorder, runs, null);
    return WovenCode.isWoven(body) ? new ProxiedAndWoven(advice, body, recorder) : advice;
  }

  /** Resolves a woven method that is running. Null if it is not measured. */
  @Nullable MethodAdvice resolveWoven(Method method, @Nullable Class<?> selfClass) {
    MeasureRule rule = rules.ruleForBody(method, selfClass);
    if (rule == null) {
      return null;
    }
    seen.add(rule.signature());
    return MethodAdvice.of(method, rule, recorder, runs, method);
  }

  Recorder recorder() {
    return recorder;
  }

  @Override
  public void read(Reading reading) {
    skipped.warning().ifPresent(reading::warn);
    for (String id : expected) {
      if (!seen.contains(id)) {
        reading.addSignature(id);
        reading.add(Sections.UNSEEN, Row.builder().put(Fields.ID, id).build());
      }
    }
  }

  private boolean inspect(Class<?> beanClass) {
    try {
      Map<Method, MeasureRule> measured = rules.rulesOf(beanClass);
      if (measured.isEmpty()) {
        return false;
      }
      Class<?> type = ClassUtils.getUserClass(beanClass);
      String hazard = UserTypes.hasOnlyInterfaces(beanClass) ? null : ProxyHazards.of(type, false);
      if (hazard != null && isOnlyIncluded(type, measured)) {
        skipped.add(type, hazard + ", so it needs a guard or weaving");
      } else if (hazard != null) {
        warnOfHazard(beanClass, measured, hazard);
      }
      boolean reachable = false;
      for (Map.Entry<Method, MeasureRule> entry : measured.entrySet()) {
        reachable |= hazard == null && isReachable(entry.getKey(), entry.getValue());
        expectIfWoven(entry.getKey(), beanClass);
      }
      return reachable;
    } catch (LinkageError | IllegalStateException | TypeNotPresentException optionalClassMissing) {
      // Its methods mention a class that is absent, so Spring could not proxy it either.
      return false;
    }
  }

  private boolean isOnlyIncluded(Class<?> type, Map<Method, MeasureRule> measured) {
    return rules.isOnlyIncluded(type)
        && measured.values().stream().noneMatch(MeasureRule::explicit);
  }

  /** Warns about the class or, if some methods are woven, about each method that is not. */
  private void warnOfHazard(Class<?> beanClass, Map<Method, MeasureRule> measured, String hazard) {
    List<String> missed =
        measured.entrySet().stream()
            .filter(entry -> !WovenCode.isWoven(entry.getKey()))
            .map(entry -> entry.getValue().signature())
            .toList();
    if (missed.size() == measured.size()) {
      missed = List.of(ClassUtils.getUserClass(beanClass).getName());
    }
    String reason = "a proxy could break the bean, because " + hazard;
    missed.forEach(subject -> warn("not-proxied", subject, reason));
  }

  private boolean isReachable(Method method, MeasureRule rule) {
    int modifiers = method.getModifiers();
    boolean hidden = Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers);
    if (hidden && !WovenCode.isWoven(method)) {
      String kind = Modifier.isStatic(modifiers) ? "static" : "private";
      warn(
          "unreachable-method", rule.signature(), "a proxy cannot intercept a " + kind + " method");
    } else if (!hidden) {
      expect(rule);
    }
    return !hidden;
  }

  /** A method that has only another aspect woven into it stays listed as never seen. */
  private void expectIfWoven(Method method, Class<?> beanClass) {
    if (WovenCode.isWoven(method)) {
      boolean isStatic = Modifier.isStatic(method.getModifiers());
      expect(rules.ruleForBody(method, isStatic ? null : beanClass));
    }
  }

  private void expect(@Nullable MeasureRule rule) {
    if (rule != null && rule.explicit()) {
      expected.add(rule.signature());
    }
  }

  private void warn(String kind, String subject, String reason) {
    String message = subject + " is not measured: " + reason + ". Use a guard or weaving.";
    recorder.warnings().warnForGood(kind, subject, message);
  }
}
