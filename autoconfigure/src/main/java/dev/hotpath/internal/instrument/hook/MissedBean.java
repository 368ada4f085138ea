package dev.hotpath.internal.instrument.hook;

import dev.hotpath.internal.instrument.hook.HookTarget.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** A bean that a hook was never given, and why. */
record MissedBean(String name, Class<?> type, String reason) {

  /** A parent outlives its children and is shared by them, so none of them may change its beans. */
  private static final String IN_PARENT =
      "it belongs to a parent context. Declare it in the context whose report you read.";

  private static final String REGISTERED =
      "it was registered as a finished object. Return it from a @Bean method instead.";

  private static final String TOO_EARLY =
      "it was made before the post-processors were ready. Inject it into the post-processor that"
          + " needs it through an ObjectProvider, or with @Lazy.";

  /** Searches the context and its parents, and creates no bean. */
  static List<MissedBean> find(
      ConfigurableListableBeanFactory context,
      Class<?> type,
      Set<String> seenNames,
      Set<Object> seenObjects) {
    List<MissedBean> missed = new ArrayList<>();
    BeanFactory next = context;
    while (next instanceof ConfigurableListableBeanFactory factory) {
      for (String name : factory.getBeanNamesForType(type, true, false)) {
        Object bean = factory.getSingleton(name);
        String reason =
            factory == context
                ? whyMissed(context, name, type, seenNames)
                : isInherited(context, name) ? IN_PARENT : null;
        if (reason != null && (bean == null || needsHook(bean, seenObjects))) {
          Class<?> found = factory.getType(name, false);
          missed.add(new MissedBean(name, found == null ? type : found, reason));
        }
      }
      next = factory.getParentBeanFactory();
    }
    return missed;
  }

  /** A bean that has not been made yet will be hooked when it is. */
  private static @Nullable String whyMissed(
      ConfigurableListableBeanFactory context, String name, Class<?> type, Set<String> seenNames) {
    Object bean = context.getSingleton(name);
    if (!type.isInstance(bean) || bean instanceof FactoryBean || seenNames.contains(name)) {
      return null;
    }
    return context.containsBeanDefinition(name) ? TOO_EARLY : REGISTERED;
  }

  private static boolean isInherited(ConfigurableListableBeanFactory context, String name) {
    return !context.containsLocalBean(name) && !ScopedProxyUtils.isScopedTarget(name);
  }

  private static boolean needsHook(Object bean, Set<Object> seenObjects) {
    return !seenObjects.contains(bean) && HookTarget.of(bean).form() != Form.MOCK;
  }
}
