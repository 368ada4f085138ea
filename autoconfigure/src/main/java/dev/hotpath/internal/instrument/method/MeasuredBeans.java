package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.record.Reading;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.Source;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sections;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Decides once for each bean class whether it gets a proxy, and says what that leaves out. */
public final class MeasuredBeans implements Source {

  private final MeasureRules rules;
  private final Recorder recorder;
  private final Map<Class<?>, Boolean> proxied = new ConcurrentHashMap<>();
  private final Set<String> unseen = ConcurrentHashMap.newKeySet();

  public MeasuredBeans(MeasureRules rules, Recorder recorder) {
    this.rules = rules;
    this.recorder = recorder;
  }

  boolean isProxied(Class<?> beanClass) {
    Boolean known = proxied.get(beanClass);
    if (known == null) {
      // Not computeIfAbsent: reflection may load classes, and so come back here.
      known = inspect(beanClass);
      proxied.put(beanClass, known);
    }
    return known;
  }

  boolean isMeasured(Method method, Class<?> beanClass) {
    return rules.ruleFor(method, beanClass) != null;
  }

  /** Resolves a method that is being called. Null if it is not measured. */
  @Nullable MeasuredMethod resolve(Method method, Class<?> beanClass) {
    Rule rule = rules.ruleFor(method, beanClass);
    if (rule == null) {
      return null;
    }
    unseen.remove(rule.signature());
    return new MeasuredMethod(recorder, rule);
  }

  Recorder recorder() {
    return recorder;
  }

  @Override
  public void read(Reading reading) {
    for (String id : unseen) {
      reading.addSignature(id);
      reading.add(Sections.UNSEEN, Row.builder().put(Fields.ID, id).build());
    }
  }

  private boolean inspect(Class<?> beanClass) {
    try {
      Map<Method, Rule> measured = rules.rulesOf(beanClass);
      if (measured.isEmpty() || !isSafe(beanClass, measured.values())) {
        return false;
      }
      boolean reachable = false;
      for (Map.Entry<Method, Rule> entry : measured.entrySet()) {
        reachable |= isReachable(entry.getKey(), entry.getValue());
      }
      return reachable;
    } catch (LinkageError | IllegalStateException | TypeNotPresentException optionalClassMissing) {
      // Its methods mention a class that is absent, so Spring could not proxy it either.
      return false;
    }
  }

  private boolean isSafe(Class<?> beanClass, Collection<Rule> measured) {
    if (UserTypes.hasOnlyInterfaces(beanClass)) {
      return true;
    }
    Class<?> type = ClassUtils.getUserClass(beanClass);
    boolean unaware = rules.isOnlyIncluded(type) && measured.stream().noneMatch(Rule::explicit);
    String hazard = ProxyHazards.of(type, unaware);
    if (hazard != null) {
      warn(
          "not-proxied",
          type.getName(),
          "a proxy could break the bean, because " + hazard + ". Change that, or use");
    }
    return hazard == null;
  }

  private boolean isReachable(Method method, Rule rule) {
    int modifiers = method.getModifiers();
    if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
      String kind = Modifier.isStatic(modifiers) ? "static" : "private";
      warn("unreachable-method", rule.signature(), "no proxy reaches a " + kind + " method. Use");
      return false;
    }
    if (rule.explicit()) {
      unseen.add(rule.signature());
    }
    return true;
  }

  private void warn(String kind, String subject, String reason) {
    String message = subject + " is not measured: " + reason + " a guard or weaving.";
    recorder.warnings().warnForGood(kind, subject, message);
  }
}
