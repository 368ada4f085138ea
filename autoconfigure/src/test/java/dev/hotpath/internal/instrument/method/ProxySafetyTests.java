package dev.hotpath.internal.instrument.method;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FunctionRow;
import dev.hotpath.Measure;
import dev.hotpath.MeasureAll;
import dev.hotpath.SkipMeasure;
import dev.hotpath.Warning;
import dev.hotpath.testing.TestApp;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.filter.OncePerRequestFilter;

/** Turning profiling on must not change the application. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class ProxySafetyTests {

  @MeasureAll
  static final class FinalClass {
    public String work() {
      return "final class";
    }
  }

  @MeasureAll
  record RecordBean(FinalClass other) {}

  static class FinalMethod {
    private final StringBuilder field = new StringBuilder("field");

    @Measure
    public void work() {}

    public final String read() {
      return field.toString();
    }
  }

  @MeasureAll
  static class PrivateListener {
    private final List<Ping> heard = new ArrayList<>();

    @EventListener
    @SuppressWarnings("UnusedMethod")
    private void on(Ping ping) {
      heard.add(ping);
    }

    public int heard() {
      return heard.size();
    }
  }

  record Ping() {}

  @Test
  void beanThatAProxyWouldBreakIsLeftAloneWithAWarning() {
    try (TestApp app =
        TestApp.plain(FinalClass.class, RecordBean.class, FinalMethod.class, PrivateListener.class)
            .start()) {
      app.context().publishEvent(new Ping());

      assertThat(app.bean(RecordBean.class).other().work()).isEqualTo("final class");
      assertThat(app.bean(FinalMethod.class).read()).isEqualTo("field");
      assertThat(app.bean(PrivateListener.class).heard()).isOne();
      assertThat(app.report().functions()).isEmpty();
      assertThat(app.report().warnings())
          .allMatch(
              warning ->
                  warning.message().contains(warning.subject())
                      && warning.message().contains("a guard or weaving"))
          .extracting(warning -> warning.subject().replaceAll(".*\\$", ""))
          .containsExactly("FinalClass", "FinalMethod", "PrivateListener", "RecordBean");
    }
  }

  interface Prices {
    int price(String item);
  }

  @MeasureAll
  static class BusyBean implements Prices {
    private final CountDownLatch scheduled = new CountDownLatch(1);
    private int computed;

    @Override
    @Cacheable("prices")
    public int price(String item) {
      return ++computed;
    }

    @Scheduled(fixedDelay = 3_600_000)
    public void tidy() {
      scheduled.countDown();
    }

    @EventListener
    public void on(Ping ping) {}

    @SkipMeasure
    public boolean awaitSchedule() throws InterruptedException {
      return scheduled.await(1, TimeUnit.MINUTES);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  @EnableScheduling
  static class Features {
    @Bean
    CacheManager cacheManager() {
      return new ConcurrentMapCacheManager();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spring.aop.proxy-target-class=false",
        "spring.aop.auto=false",
        "profiling.order=-2147483648",
        "profiling.order=2147483647"
      })
  void schedulesListenersAndOtherAdviceWorkThroughOneProxy(String property)
      throws InterruptedException {
    try (TestApp app = TestApp.plain(BusyBean.class, Features.class).with(property).start()) {
      BusyBean bean = app.bean(BusyBean.class);
      app.context().publishEvent(new Ping());

      assertThat(List.of(bean.price("tea"), bean.price("tea"))).containsOnly(1);
      assertThat(bean.awaitSchedule()).isTrue();
      assertThat(AopUtils.isAopProxy(AopProxyUtils.getSingletonTarget(bean))).isFalse();
      assertThat(app.row("BusyBean.on").calls()).isOne();
      // Only at the lowest order may the cache answer before the advice is reached.
      assertThat(app.row("BusyBean.price").calls())
          .isBetween(property.endsWith("647") ? 1L : 2L, 2L);
    }
  }

  @Configuration(proxyBeanMethods = false)
  static class Alias {
    @Bean
    Prices alias(BusyBean bean) {
      return bean;
    }

    @Bean
    Ticker ticker() {
      return () -> 1;
    }
  }

  interface Ticker {
    @Measure
    int tick();
  }

  @Test
  void beanUnderASecondNameAndALambdaGiveOneSampleEach() {
    try (TestApp app = TestApp.plain(BusyBean.class, Alias.class).start()) {
      app.context().getBean("alias", Prices.class).price("tea");
      app.bean(Ticker.class).tick();

      assertThat(app.report().functions())
          .extracting(row -> row.name() + " " + row.calls())
          .containsExactlyInAnyOrder("BusyBean.price 1", "Ticker.tick 1");
    }
  }

  @ConfigurationProperties("shop")
  record ShopProperties(@DefaultValue("tea") String item) {}

  @Configuration
  @EnableConfigurationProperties(ShopProperties.class)
  static class Wiring {
    @Bean
    static Processor processor() {
      return new Processor();
    }

    @Bean
    HeaderFilter filter() {
      return new HeaderFilter();
    }
  }

  static class Processor implements BeanPostProcessor {}

  static class HeaderFilter extends OncePerRequestFilter {
    @Override
    protected void doFilterInternal(
        HttpServletRequest request, HttpServletResponse response, FilterChain chain)
        throws ServletException, IOException {
      response.setHeader("Filtered", "yes");
      chain.doFilter(request, response);
    }
  }

  public static class Holder {
    public final String text = "held";

    public void work() {}
  }

  @RestController
  static class ShopController {
    private final ShopProperties properties;
    private final Holder holder;
    private final Excluded excluded;

    ShopController(ShopProperties properties, Holder holder, Excluded excluded) {
      this.properties = properties;
      this.holder = holder;
      this.excluded = excluded;
    }

    @GetMapping("/item")
    String item() {
      return properties.item() + " " + holder.text + " " + excluded.work();
    }
  }

  static class Excluded {
    @Measure
    public String work() {
      return "excluded";
    }
  }

  @Test
  void includePassesOverInfrastructureAndExcludeWins(CapturedOutput output) {
    try (TestApp app =
        TestApp.mvc(Wiring.class, Holder.class, ShopController.class, Excluded.class)
            .with("profiling.include=dev.hotpath", "profiling.exclude=*.Excluded")
            .start()) {
      var response = app.get("/item");

      assertThat(response.body()).isEqualTo("tea held excluded");
      assertThat(response.headers().firstValue("Filtered")).contains("yes");
      assertThat(app.report().functions())
          .extracting(FunctionRow::name)
          .containsExactly("ShopController.item");
      assertThat(app.report().warnings())
          .extracting(Warning::message)
          .singleElement()
          .asString()
          .contains(Holder.class.getName());
    }
    assertThat(output.getAll()).doesNotContain("not eligible");
  }

  @Test
  void includeOfEverythingStillStartsAndServes(CapturedOutput output) {
    try (TestApp app =
        TestApp.mvc(Wiring.class, Holder.class, ShopController.class, Excluded.class)
            .with("profiling.include=*")
            .start()) {
      assertThat(app.get("/item").body()).isEqualTo("tea held excluded");
      assertThat(app.row("ShopController.item").calls()).isOne();
    }
    assertThat(output.getAll()).doesNotContain("not eligible");
  }
}
