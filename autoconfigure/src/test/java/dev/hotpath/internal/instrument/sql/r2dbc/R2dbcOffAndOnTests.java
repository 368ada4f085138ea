package dev.hotpath.internal.instrument.sql.r2dbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Profiler;
import dev.hotpath.Warning;
import dev.hotpath.autoconfigure.HotpathAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathSqlAutoConfiguration;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.Wrapped;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import reactor.core.publisher.Mono;

@Tag("slow")
class R2dbcOffAndOnTests {

  private final ApplicationContextRunner ownFactory =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(
                  HotpathAutoConfiguration.class, HotpathSqlAutoConfiguration.class))
          .withPropertyValues("profiling.enabled=true", "profiling.report.on-shutdown=false")
          .withBean(
              "own", ConnectionFactory.class, () -> ConnectionFactories.get("r2dbc:h2:mem:///own"));

  @Test
  void metersHealthUnwrapAndTransactionsStayTheSame() {
    List<String> lines =
        OffAndOn.of(
                () ->
                    TestApp.webFlux(Shelf.class)
                        .with(
                            "test.with=r2dbc",
                            "spring.r2dbc.url=r2dbc:h2:mem:///same",
                            "management.endpoint.health.show-details=always"))
            .whenOn(app -> assertThat(app.report().connections().get(0).acquired()).isPositive())
            .assertSame(
                (app, seen) -> {
                  app.bean(Shelf.class).fill();
                  seen.value("commit", app.get("/restock").body());
                  seen.value("rollback", app.get("/duplicate").body());
                  seen.value(
                      "stock",
                      app.bean(Shelf.class).numbers("select sum(stock) from shelf").blockLast());
                  seen.meters(app, "r2dbc.pool");
                  seen.health(app);
                  ConnectionPool pool = app.bean(ConnectionPool.class);
                  seen.value("inside the pool", pool.unwrap().getMetadata().getName());
                  Connection connection = pool.create().block();
                  seen.value(
                      "acquired",
                      app.bean(MeterRegistry.class).get("r2dbc.pool.acquired").gauge().value());
                  seen.value("interfaces", List.of(connection.getClass().getInterfaces()));
                  seen.value(
                      "driver's",
                      ((Wrapped<?>) ((Wrapped<?>) connection).unwrap()).unwrap().getClass());
                  Mono.from(connection.close()).block();
                  seen.outcome("closed", () -> connection.createStatement("select 1"));
                  pool.dispose();
                  seen.value("disposed", pool.isDisposed());
                });

    assertThat(lines)
        .contains("stock: 5", "acquired: 1.0")
        .anyMatch(line -> line.startsWith("health") && line.contains("r2dbc"));
  }

  @Test
  void oneLineSaysWhatToAddWhereTheProxyIsMissing() {
    ownFactory
        .withClassLoader(new FilteredClassLoader("io.r2dbc.proxy"))
        .run(
            context ->
                assertThat(context.getBean(Profiler.class).report().warnings())
                    .extracting(Warning::message)
                    .containsExactly(
                        "R2DBC is not measured. Add the dependency io.r2dbc:r2dbc-proxy."));
  }

  @Test
  void factoryWithoutTheProxyIsLeftAloneWithAWarning() {
    ownFactory.run(
        context -> {
          assertThat(context.getBean("own").getClass().getSimpleName())
              .isEqualTo("H2ConnectionFactory");
          assertThat(context.getBean(Profiler.class).report().warnings())
              .extracting(Warning::subject)
              .containsExactly("own");
        });
  }
}
