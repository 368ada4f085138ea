package dev.hotpath.internal.instrument.hook;

import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.spy;

import java.lang.reflect.Modifier;
import java.util.function.Supplier;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aop.target.AbstractLazyCreationTargetSource;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.Lifecycle;

/** The ways in which an application can declare a bean. */
enum BeanForm {
  PLAIN,
  FINAL_CLASS,
  LAZY,
  PROTOTYPE,
  REQUEST_SCOPED,
  THREAD_SCOPED,
  FACTORY_BEAN,
  /** Behind a proxy of Spring's, as an aspect or a tracer puts it. */
  PROXIED,
  /** Behind a proxy that makes its target on the first call, as a JNDI lookup may. */
  LAZY_TARGET,
  CIRCULAR,
  MOCK,
  SPY,
  REGISTERED,
  IN_PARENT;

  boolean suits(HookedType hooked) {
    boolean allowsProxy = !Modifier.isFinal(hooked.type.getModifiers());
    return switch (this) {
      // Spring starts a bean with a life cycle, and there is no request at that time.
      case REQUEST_SCOPED -> allowsProxy && !Lifecycle.class.isAssignableFrom(hooked.type);
      case THREAD_SCOPED, PROXIED, LAZY_TARGET -> allowsProxy;
      default -> true;
    };
  }

  void declare(
      DefaultListableBeanFactory context, String name, Class<?> type, Supplier<Object> objects) {
    if (this != LAZY) {
      // A proxy or a product is made at start-up only if another bean asks for it.
      RootBeanDefinition user = definition(Object.class, Object::new);
      user.setDependsOn(name);
      context.registerBeanDefinition("user-of-" + name, user);
    }
    RootBeanDefinition definition = definition(type, objects);
    switch (this) {
      case PLAIN, FINAL_CLASS -> {}
      case LAZY -> definition.setLazyInit(true);
      case PROTOTYPE -> definition.setScope("prototype");
      case REQUEST_SCOPED, THREAD_SCOPED -> {
        definition.setScope(this == REQUEST_SCOPED ? "request" : "thread");
        definition =
            (RootBeanDefinition)
                ScopedProxyUtils.createScopedProxy(
                        new BeanDefinitionHolder(definition, name), context, !type.isInterface())
                    .getBeanDefinition();
      }
      case FACTORY_BEAN -> definition = definition(Factory.class, () -> new Factory(type, objects));
      case PROXIED ->
          definition.setInstanceSupplier(() -> proxy(type, new ProxyFactory(objects.get())));
      case LAZY_TARGET ->
          definition =
              definition(Factory.class, () -> new Factory(type, () -> lazyProxy(type, objects)));
      case CIRCULAR -> context.addBeanPostProcessor(new AsksForItEarly(context, name));
      case MOCK -> definition.setInstanceSupplier(() -> mock(type));
      case SPY -> definition.setInstanceSupplier(() -> spy(objects.get()));
      case REGISTERED -> {
        context.registerSingleton(name, initialised(objects.get()));
        return;
      }
      case IN_PARENT -> {
        ((DefaultListableBeanFactory) context.getParentBeanFactory())
            .registerBeanDefinition(name, definition);
        return;
      }
    }
    context.registerBeanDefinition(name, definition);
  }

  private static RootBeanDefinition definition(Class<?> type, Supplier<Object> objects) {
    RootBeanDefinition definition = new RootBeanDefinition(type);
    definition.setInstanceSupplier(objects);
    // Boot's own configurations must not choose among them.
    definition.setAutowireCandidate(false);
    return definition;
  }

  private static Object proxy(Class<?> type, ProxyFactory factory) {
    factory.setProxyTargetClass(!type.isInterface());
    return factory.getProxy();
  }

  private static Object lazyProxy(Class<?> type, Supplier<Object> objects) {
    ProxyFactory factory = new ProxyFactory();
    factory.setTargetSource(
        new AbstractLazyCreationTargetSource() {
          @Override
          public Class<?> getTargetClass() {
            return type;
          }

          @Override
          protected Object createObject() {
            return initialised(objects.get());
          }
        });
    return proxy(type, factory);
  }

  private static Object initialised(Object object) {
    try {
      if (object instanceof InitializingBean bean && !(object instanceof Advised)) {
        bean.afterPropertiesSet();
      }
      return object;
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }

  private record Factory(Class<?> type, Supplier<Object> objects) implements FactoryBean<Object> {

    @Override
    public Object getObject() {
      return initialised(objects.get());
    }

    @Override
    public Class<?> getObjectType() {
      return type;
    }
  }

  /** Asks for the bean while it is being made, as the other bean of a cycle would. */
  private record AsksForItEarly(DefaultListableBeanFactory context, String early)
      implements BeanPostProcessor {

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
      if (name.equals(early)) {
        context.getBean(name);
      }
      return bean;
    }
  }
}
