package dev.hotpath.testing;

import dev.hotpath.FunctionRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.metrics.ApplicationStartup;
import org.springframework.util.ClassUtils;

/**
 * A real Boot application with profiling on, on a free loopback port. It uses nothing that differs
 * between Boot's versions. {@link HeavyPartsFilter} says how to add JPA, security and the like.
 */
public final class TestApp implements AutoCloseable {

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final ConfigurableApplicationContext context;

  private TestApp(ConfigurableApplicationContext context) {
    this.context = context;
  }

  /** Without a web server. The classes are beans or configurations. */
  public static Builder plain(Class<?>... sources) {
    return new Builder(WebApplicationType.NONE, sources);
  }

  public static Builder mvc(Class<?>... sources) {
    return new Builder(WebApplicationType.SERVLET, sources);
  }

  public static Builder webFlux(Class<?>... sources) {
    Builder builder = new Builder(WebApplicationType.REACTIVE, sources);
    builder.application.sources(nettyFactory());
    return builder;
  }

  /**
   * Boot may otherwise choose Tomcat, which now and then drops a WebFlux response that ends on
   * another thread, with profiling off too.
   */
  private static Class<?> nettyFactory() {
    return Stream.of("web.embedded.netty", "reactor.netty")
        .map(part -> "org.springframework.boot." + part + ".NettyReactiveWebServerFactory")
        .filter(name -> ClassUtils.isPresent(name, null))
        .map(name -> ClassUtils.resolveClassName(name, null))
        .findFirst()
        .orElseThrow();
  }

  public ConfigurableApplicationContext context() {
    return context;
  }

  public <T> T bean(Class<T> type) {
    return context.getBean(type);
  }

  public Report report() {
    return bean(Profiler.class).report();
  }

  public FunctionRow row(String name) {
    return report().function(name).orElseThrow(() -> new AssertionError("no row " + name));
  }

  public URI uri(String path) {
    String port = context.getEnvironment().getRequiredProperty("local.server.port");
    return URI.create("http://127.0.0.1:" + port + path);
  }

  /** Headers are given as name, value, name, value. */
  public HttpResponse<String> get(String path, String... headers) {
    return send("GET", uri(path), "", headers);
  }

  public static HttpResponse<String> send(String method, URI uri, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri)
            .timeout(Duration.ofSeconds(60))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    try {
      return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    } catch (InterruptedException interrupted) {
      throw new IllegalStateException(interrupted);
    }
  }

  @Override
  public void close() {
    context.close();
  }

  @EnableAutoConfiguration
  static final class AutoConfigured {}

  /** Describes the application to start. */
  public static final class Builder {
    private final SpringApplicationBuilder application;

    private Builder(WebApplicationType type, Class<?>... sources) {
      application =
          new SpringApplicationBuilder(sources)
              .sources(AutoConfigured.class)
              .web(type)
              .bannerMode(Banner.Mode.OFF)
              .logStartupInfo(false)
              .registerShutdownHook(false);
      with(
          "profiling.enabled=true",
          "profiling.report.on-shutdown=false",
          "profiling.cpu.waits=false",
          "management.endpoints.web.exposure.include=hotpath,health",
          "server.address=127.0.0.1",
          "server.port=0",
          // Reactor Netty can stop reading a kept connection: reactor/reactor-netty#4347.
          "server.netty.max-keep-alive-requests=1",
          "server.shutdown=immediate");
    }

    /** Properties as {@code name=value}; a later one wins. */
    public Builder with(String... properties) {
      application.properties(properties);
      return this;
    }

    /** Tests leave this off, because the machine's load would change their findings. */
    public Builder withCpuWaits() {
      PropertySource<?> on = new MapPropertySource("waits", Map.of("profiling.cpu.waits", "true"));
      application.initializers(
          context -> context.getEnvironment().getPropertySources().addFirst(on));
      return this;
    }

    /** The clock is a bean too, so that measured code can inject and move it. */
    public Builder with(FakeClock clock) {
      return withBeans(factory -> factory.registerSingleton("clock", clock));
    }

    public Builder with(ApplicationStartup startup) {
      application.applicationStartup(startup);
      return this;
    }

    public Builder withBeans(Consumer<ConfigurableListableBeanFactory> registrar) {
      application.initializers(context -> registrar.accept(context.getBeanFactory()));
      return this;
    }

    public TestApp start() {
      return new TestApp(application.run());
    }
  }
}
