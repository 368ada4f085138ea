package dev.hotpath.internal.instrument.hook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.mockito.Mockito.mock;

import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.proxy.ProxyConnectionFactory;
import io.r2dbc.spi.ConnectionFactories;
import java.sql.Connection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.AbstractDataSource;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.web.client.RestClient;
import reactor.core.publisher.Mono;

/**
 * Kotlin and Lombok throw checked exceptions that no method declares. Every wrapper passes them on.
 */
class UndeclaredExceptionTests {

  @SuppressWarnings("StaticAssignmentOfThrowable") // The test is about its identity.
  private static final Exception CHECKED = new TimeoutException();

  static class Source extends AbstractDataSource {
    @Override
    public Connection getConnection() {
      return mock(Connection.class, call -> fail());
    }

    @Override
    public Connection getConnection(String user, String password) {
      return fail();
    }
  }

  static class Pool extends ConnectionPool {
    Pool() {
      super(
          ConnectionPoolConfiguration.builder(
                  ProxyConnectionFactory.builder(
                          ConnectionFactories.get("r2dbc:h2:mem:///undeclared"))
                      .build())
              .build());
    }

    @Override
    public Mono<Integer> warmup() {
      return fail();
    }
  }

  static class Beans {
    @Bean
    RestClient.Builder rest() {
      return RestClient.builder().requestFactory((uri, method) -> fail());
    }
  }

  @Test
  void theCallerGetsTheSameInstance() {
    List<String> lines =
        OffAndOn.of(
                () ->
                    TestApp.plain(
                        Beans.class,
                        Source.class,
                        Pool.class,
                        ThreadPoolTaskScheduler.class,
                        HookedType.BrokerlessFactory.class,
                        CachingConnectionFactory.class))
            .whenOn(app -> assertThat(app.report().warnings()).isEmpty())
            .assertSame(
                (app, seen) ->
                    calls(app)
                        .forEach(
                            (name, call) -> seen.value(name, catchThrowable(call) == CHECKED)));

    assertThat(lines).hasSize(7).allMatch(line -> line.endsWith(": true"));
  }

  private static Map<String, ThrowingCallable> calls(TestApp app) {
    Map<String, ThrowingCallable> calls = new LinkedHashMap<>();
    calls.put("data source", () -> app.bean(DataSource.class).getConnection("user", ""));
    calls.put("connection", () -> app.bean(DataSource.class).getConnection().clearWarnings());
    calls.put("R2DBC pool", () -> app.bean(ConnectionPool.class).warmup().block());
    calls.put(
        "scheduler",
        () -> app.bean(ThreadPoolTaskScheduler.class).schedule(() -> {}, context -> fail()).get());
    calls.put(
        "RestClient",
        () ->
            app.bean(RestClient.Builder.class)
                .build()
                .get()
                .uri("/")
                .retrieve()
                .toBodilessEntity());
    calls.put(
        "Kafka",
        () ->
            app.bean(HookedType.BrokerlessFactory.class)
                .createProducer()
                .send(new ProducerRecord<>("orders", CHECKED), (metadata, failure) -> {})
                .get());
    calls.put(
        "RabbitMQ",
        () ->
            HookedType.publish(
                app.bean(CachingConnectionFactory.class), "shop", properties -> fail()));
    return calls;
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T, E extends Exception> T fail() throws E {
    throw (E) CHECKED;
  }
}
