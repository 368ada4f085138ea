package dev.hotpath.cli.testing;

import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** A real Boot application with profiling on, on loopback. */
public final class Shop implements AutoCloseable {

  private final ConfigurableApplicationContext context;

  /** Properties as {@code name=value}. */
  public Shop(String... properties) {
    context =
        new SpringApplicationBuilder(AutoConfigured.class, Till.class)
            .bannerMode(Banner.Mode.OFF)
            .logStartupInfo(false)
            .registerShutdownHook(false)
            .properties(
                "spring.application.name=shop",
                "profiling.enabled=true",
                "profiling.report.on-shutdown=false",
                "profiling.cpu.waits=false",
                "management.endpoints.web.exposure.include=hotpath",
                "server.address=127.0.0.1",
                "server.port=0",
                "server.shutdown=immediate")
            .properties(properties)
            .run();
  }

  public int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  public Profiler profiler() {
    return context.getBean(Profiler.class);
  }

  public Shop record(String name, int calls, long millis) {
    for (int i = 0; i < calls; i++) {
      profiler().record(name, Duration.ofMillis(millis));
    }
    return this;
  }

  /** Calls a method whose return value is logged. */
  public void sell(String receipt) {
    context.getBean(Till.class).sell(receipt);
  }

  /** One call of a root, which sells three times. */
  public void sellFor(String root) {
    Roots roots = context.getBean(Roots.class);
    RootCall call = roots.enter(roots.named(root));
    List.of("a", "b", "secret").forEach(this::sell);
    call.end();
  }

  @Override
  public void close() {
    context.close();
  }

  @EnableAutoConfiguration
  static final class AutoConfigured {

    /** With {@code shop.token}, every request needs that bearer token. */
    @Bean
    @ConditionalOnProperty("shop.token")
    static Filter tokenFilter(@Value("${shop.token}") String token) {
      return (request, response, chain) -> {
        if (("Bearer " + token).equals(((HttpServletRequest) request).getHeader("Authorization"))) {
          chain.doFilter(request, response);
        } else {
          ((HttpServletResponse) response).setStatus(401);
        }
      };
    }
  }

  /** A measured bean. */
  public static class Till {
    @Measure(log = true)
    public String sell(String receipt) {
      return receipt;
    }
  }
}
