package dev.hotpath.internal.instrument.hook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mockingDetails;

import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.Warning;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.support.SimpleThreadScope;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/**
 * Runs each hooked type in each form, with profiling off and on. The application must see no
 * difference, and each bean must be measured or named in a warning. All share two applications.
 */
@Tag("slow")
class HookContractTests {

  private static final Set<String> made = new HashSet<>();
  private static final Set<String> measured = new HashSet<>();
  private static List<String> seenByBoth;
  private static List<Warning> warnings;

  record Case(HookedType hooked, BeanForm form) {

    String name() {
      return (hooked + "-" + form).replace('_', '-').toLowerCase(Locale.ROOT);
    }

    boolean isLeftAlone() {
      return hooked == HookedType.JMS_TEMPLATE
          || switch (form) {
            case PLAIN, LAZY, PROTOTYPE, REQUEST_SCOPED, THREAD_SCOPED, FACTORY_BEAN -> false;
            case FINAL_CLASS -> isOneOf(HookedType.DATA_SOURCE, HookedType.SCHEDULER);
            case PROXIED -> isOneOf(HookedType.SCHEDULER, HookedType.REST_CLIENT_BUILDER);
            case LAZY_TARGET -> hooked != HookedType.DATA_SOURCE;
            case CIRCULAR ->
                isOneOf(
                    HookedType.R2DBC_POOL,
                    HookedType.SCHEDULER,
                    HookedType.REST_CLIENT_BUILDER,
                    HookedType.MONGO_SETTINGS);
            case MOCK, SPY, REGISTERED, IN_PARENT -> true;
          };
    }

    private boolean isOneOf(HookedType first, HookedType... others) {
      return EnumSet.of(first, others).contains(hooked);
    }

    @Override
    public String toString() {
      return name();
    }
  }

  static List<Case> cases() {
    return Stream.of(HookedType.values())
        .flatMap(
            hooked ->
                Stream.of(BeanForm.values())
                    .filter(form -> form.suits(hooked))
                    .map(form -> new Case(hooked, form)))
        .toList();
  }

  @BeforeAll
  static void runOffAndOn() {
    seenByBoth = OffAndOn.of(HookContractTests::application).assertSame(HookContractTests::useAll);
  }

  private static TestApp.Builder application() {
    made.clear();
    return TestApp.mvc()
        .with(new FakeClock())
        .with("spring.main.allow-circular-references=true", "logging.level.dev.hotpath=error")
        .withBeans(
            factory -> {
              factory.registerScope("thread", new SimpleThreadScope());
              factory.setParentBeanFactory(new DefaultListableBeanFactory());
              for (Case tried : cases()) {
                tried.form.declare(
                    (DefaultListableBeanFactory) factory,
                    tried.name(),
                    tried.hooked.type,
                    () -> create(tried));
              }
            });
  }

  private static Object create(Case tried) {
    made.add(tried.name());
    return tried.hooked.create(tried.form == BeanForm.FINAL_CLASS);
  }

  private static void useAll(TestApp app, Observations seen) {
    for (Case tried : cases()) {
      seen.value(tried + " is made at start-up", made.contains(tried.name()));
    }
    ServletRequestAttributes request = new ServletRequestAttributes(new MockHttpServletRequest());
    RequestContextHolder.setRequestAttributes(request);
    try {
      List<Object> beans = cases().stream().map(tried -> use(tried, app, seen)).toList();
      app.context()
          .getBeanProvider(Profiler.class)
          .ifAvailable(profiler -> read(profiler.report(), beans));
    } finally {
      request.requestCompleted();
      RequestContextHolder.resetRequestAttributes();
      ((DefaultListableBeanFactory) app.context().getBeanFactory().getParentBeanFactory())
          .destroySingletons();
    }
  }

  private static Object use(Case tried, TestApp app, Observations seen) {
    Object bean = app.context().getBean(tried.name(), tried.hooked.type);
    if (tried.form == BeanForm.MOCK || tried.form == BeanForm.SPY) {
      seen.value(
          tried + " was called",
          mockingDetails(bean).getInvocations().stream()
              .map(call -> call.getMethod().getName())
              .toList());
    }
    if (tried.form != BeanForm.MOCK) {
      seen.outcome(tried + " gives", () -> tried.hooked.use(bean, tried.name(), app));
    }
    return bean;
  }

  private static void read(Report report, List<Object> beans) {
    warnings = report.warnings();
    for (int i = 0; i < beans.size(); i++) {
      Case tried = cases().get(i);
      if (tried.form != BeanForm.MOCK
          && tried.hooked.isMeasured(beans.get(i), tried.name(), report)) {
        measured.add(tried.name());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aBeanIsMeasuredOrElseNamedInAWarning(Case tried) {
    List<Warning> own =
        warnings.stream().filter(warning -> warning.subject().equals(tried.name())).toList();

    assertThat(seenByBoth).filteredOn(line -> line.startsWith(tried + " gives: threw")).isEmpty();
    assertThat(measured.contains(tried.name()))
        .as("measured, with %s", own)
        .isNotEqualTo(tried.isLeftAlone());
    // A mock does no work that the report could lack.
    assertThat(own).hasSize(tried.isLeftAlone() && tried.form != BeanForm.MOCK ? 1 : 0);
    assertThat(own).noneMatch(warning -> warning.message().contains(" threw "));
  }

  @Test
  void noWarningIsAboutAnythingElse() {
    assertThat(warnings)
        .map(Warning::subject)
        .isSubsetOf(cases().stream().map(Case::name).toList());
  }
}
