package dev.hotpath.cli.testing;

import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import java.time.Duration;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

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

  @Override
  public void close() {
    context.close();
  }

  @EnableAutoConfiguration
  static final class AutoConfigured {}

  /** A measured bean. */
  public static class Till {
    @Measure(log = true)
    public String sell(String receipt) {
      return receipt;
    }
  }
}
