package dev.hotpath.it.servers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.testing.Observations;
import dev.hotpath.testing.TestApp;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.event.command.CommandListener;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.util.ReflectionUtils;

/** Lettuce 7 gives commands more time while the server announces a failover. Lettuce 6 does not. */
class RedisFailoverTests {

  private static final Method RELAX =
      ReflectionUtils.findMethod(
          TimeoutOptions.Builder.class, "relaxedTimeoutsDuringMaintenance", Duration.class);
  private static final String FAILING_OVER =
      ">4\r\n$12\r\nFAILING_OVER\r\n:1\r\n:60\r\n$5\r\n[\"1\"]\r\n";
  private static final Steps steps = new Steps();

  static class Clients {
    @Bean(destroyMethod = "shutdown")
    RedisClient plain() {
      TimeoutOptions.Builder timeouts =
          TimeoutOptions.builder().fixedTimeout(Duration.ofMillis(50));
      if (RELAX != null) {
        ReflectionUtils.invokeMethod(RELAX, timeouts, Duration.ofMinutes(2));
      }
      RedisClient client = RedisClient.create();
      client.setOptions(ClientOptions.builder().timeoutOptions(timeouts.build()).build());
      return client;
    }

    @Bean(destroyMethod = "shutdown")
    RedisClient listenedTo() {
      RedisClient client = plain();
      client.addListener(new CommandListener() {});
      return client;
    }
  }

  @BeforeAll
  static void runOffAndOn() {
    steps.compare(() -> TestApp.plain(Clients.class), RedisFailoverTests::scenario);
  }

  private static void scenario(TestApp app, Observations seen) {
    steps.run(
        "plain",
        () -> duringFailover(app.context().getBean("plain", RedisClient.class), RELAX != null));
    steps.run(
        "listened to",
        () -> duringFailover(app.context().getBean("listenedTo", RedisClient.class), false));
  }

  /**
   * A command that should time out is never answered, so a slow machine cannot change the result.
   */
  private static String duringFailover(RedisClient client, boolean answered) throws Exception {
    try (Relay relay = new Relay("REDIS");
        StatefulRedisConnection<String, String> connection =
            client.connect(RedisURI.create("127.0.0.1", relay.port()))) {
      CompletableFuture<Object> announced = new CompletableFuture<>();
      connection.addListener(message -> announced.complete(message));
      relay.push(FAILING_OVER.getBytes(UTF_8));
      announced.get(60, TimeUnit.SECONDS);
      return "answered "
          + connection.async().blpop(answered ? 1 : 0, "empty").get(60, TimeUnit.SECONDS);
    }
  }

  @Test
  void aSlowCommandIsStillAnsweredAndMeasured() {
    assertThat(steps.seen("plain"))
        .contains(RELAX == null ? "RedisCommandTimeoutException" : "answered null");
    assertThat(steps.outgoing("plain", "redis"))
        .containsExactly(RELAX == null ? "BLPOP x1, 1 failed" : "BLPOP x1");
  }

  @Test
  void aListenerOfTheApplicationsOwnKeepsItsEffect() {
    assertThat(steps.seen("listened to")).contains("RedisCommandTimeoutException");
  }
}
