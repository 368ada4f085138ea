package dev.hotpath.it.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hotpath.testing.ListeningSockets;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.RecordInterceptor;
import org.springframework.util.backoff.FixedBackOff;

class KafkaTests {
  private static final Steps steps = new Steps();
  private static KafkaBroker broker;

  @TempDir static Path folder;

  static class Listeners {
    final CompletableFuture<Void> later = new CompletableFuture<>();
    private final Inbox inbox;
    private final KafkaTemplate<Object, Object> kafka;

    Listeners(Inbox inbox, KafkaTemplate<Object, Object> kafka) {
      this.inbox = inbox;
      this.kafka = kafka;
    }

    @KafkaListener(id = "orders", topics = "orders")
    void order(String message) {
      inbox.receive(message);
    }

    @KafkaListener(
        id = "batches",
        topics = {"batches", "more"},
        batch = "true",
        autoStartup = "false")
    void batch(List<String> messages) {
      inbox.add(messages.toString());
    }

    @KafkaListener(id = "carts", topicPattern = "cart.*")
    void cart(String mode) throws Exception {
      for (int i = 0; i < 12; i++) {
        CompletableFuture<?> sent = kafka.send("items", "secret-key", "secret-value");
        if (mode.equals("wait")) {
          sent.get();
        }
      }
      kafka.flush();
      inbox.add(mode);
    }

    @KafkaListener(id = "later", topics = "later")
    CompletableFuture<Void> later(String message) {
      inbox.add(message);
      return later;
    }
  }

  /** Throws a checked exception that it does not declare, as one written in Kotlin may. */
  public static class Serializer extends StringSerializer {
    @SuppressWarnings("StaticAssignmentOfThrowable") // The test is about its identity.
    static final IOException FAILURE = new IOException();

    @Override
    public byte[] serialize(String topic, String value) {
      return value.equals("undeclared") ? fail() : super.serialize(topic, value);
    }

    @SuppressWarnings("unchecked")
    private static <E extends Exception> byte[] fail() throws E {
      throw (E) FAILURE;
    }
  }

  static class Hooks {
    @Bean
    DefaultErrorHandler errorHandler(Inbox inbox) {
      return new DefaultErrorHandler(
          (record, failure) -> inbox.add("recovered from " + Steps.typesOf(failure)),
          new FixedBackOff(0, 1));
    }

    @Bean
    RecordInterceptor<Object, Object> interceptor(Inbox inbox) {
      return (record, consumer) -> {
        if (record.topic().equals("orders")) {
          inbox.add("intercepted");
        }
        return record;
      };
    }
  }

  @BeforeAll
  static void runOffAndOn() {
    steps.compare(KafkaTests::application, KafkaTests::scenario);
  }

  /** Each run has a broker of its own, since it ends by stopping it. */
  private static TestApp.Builder application() {
    try {
      broker =
          new KafkaBroker(
              Files.createTempDirectory(folder, "broker"),
              "orders",
              "batches",
              "more",
              "carts",
              "items",
              "later");
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
    ListeningSockets.assertOnLoopbackOnly(2);
    return TestApp.plain(Inbox.class, Listeners.class, Hooks.class)
        .with(
            "test.with=kafka",
            "spring.kafka.bootstrap-servers=" + broker.address(),
            "spring.kafka.producer.value-serializer=" + Serializer.class.getName(),
            "spring.kafka.consumer.auto-offset-reset=earliest",
            "spring.kafka.consumer.fetch-max-wait=50ms",
            // Newer clients forget the topics of a broker that has gone, at a moment that varies.
            "spring.kafka.producer.properties.metadata.recovery.strategy=none",
            "spring.kafka.producer.properties.linger.ms=20",
            "spring.kafka.producer.properties.request.timeout.ms=3000",
            "spring.kafka.producer.properties.delivery.timeout.ms=4000");
  }

  @SuppressWarnings("unchecked")
  private static void scenario(TestApp app, Observations seen) throws Exception {
    KafkaTemplate<Object, Object> kafka = app.bean(KafkaTemplate.class);
    KafkaListenerEndpointRegistry containers = app.bean(KafkaListenerEndpointRegistry.class);
    Inbox inbox = app.bean(Inbox.class);
    steps.run(
        "orders",
        () -> {
          kafka.send("orders", "bad").get();
          kafka.send("orders", "good").get();
          return inbox.take(7);
        });
    steps.run(
        "batch",
        () -> {
          for (String message : List.of("a", "b", "c")) {
            kafka.send("batches", message).get();
          }
          containers.getListenerContainer("batches").start();
          return inbox.take(1);
        });
    for (String mode : List.of("wait", "go on")) {
      steps.run(
          mode,
          () -> {
            kafka.send("carts", mode).get();
            return inbox.take(1);
          });
    }
    steps.run(
        "future",
        () -> {
          kafka.send("later", "first").get();
          List<String> received = inbox.take(1);
          app.bean(Listeners.class).later.completeExceptionally(new IllegalStateException());
          return received;
        });
    steps.run("too large", () -> kafka.send("orders", "x".repeat(2_000_000)).get());
    steps.run("not serializable", () -> kafka.send("orders", 7).get());

    steps.run(
        "undeclared",
        () -> catchThrowable(() -> kafka.send("orders", "undeclared").get()) == Serializer.FAILURE);
    containers.stop();
    seen.value(
        "timed by Spring",
        app.bean(MeterRegistry.class)
            .get("spring.kafka.template")
            .tag("result", "success")
            .timer()
            .count());
    broker.stop();
    steps.run("gone", () -> kafka.send("orders", "lost").get());
  }

  @Test
  void eachAttemptIsARootAndTheApplicationsHooksStay() {
    assertThat(steps.seen("orders"))
        .isEqualTo(
            "[intercepted, bad, intercepted, bad, recovered from [ListenerExecutionFailedException, IllegalStateException], intercepted, good]");
    assertThat(steps.roots("orders")).containsExactly("@KafkaListener orders x3, 2 failed");
    assertThat(steps.outgoing("orders", "messaging")).containsExactly("kafka send orders x2");
  }

  @Test
  void aBatchIsOneRoot() {
    assertThat(steps.seen("batch")).isEqualTo("[[a, b, c]]");
    assertThat(steps.roots("batch")).containsExactly("@KafkaListener batches,more x1");
  }

  @Test
  void waitingForEachSendIsAnNPlusOne() {
    assertThat(steps.finding("wait", "n-plus-one").location())
        .contains("Listeners.cart(KafkaTests.java:");
    assertThat(steps.activityNs("wait", "messaging")).isPositive();
    assertThat(steps.tree("wait")).contains("@KafkaListener cart.* > kafka send items x12");
    assertThat(steps.warnings("wait", "n-plus-one"))
        .singleElement()
        .asString()
        .contains("'kafka send items' 12 times", "Listeners.cart(KafkaTests.java:");
  }

  @Test
  void sendsThatTheProducerBatchesAreNoNPlusOne() {
    assertThat(steps.outgoing("go on", "messaging"))
        .containsExactlyInAnyOrder("kafka send carts x1", "kafka send items x12");
    assertThat(steps.warnings("go on", "n-plus-one")).isEmpty();
  }

  @Test
  void aListenerEndsWithTheFutureThatItReturns() {
    assertThat(steps.roots("future")).containsExactly("@KafkaListener later x1, 1 failed");
  }

  @Test
  void aSendThatFailsAtOnceCountsOnce() {
    assertThat(steps.seen("too large")).contains("RecordTooLargeException");
    assertThat(steps.outgoing("too large", "messaging"))
        .containsExactly("kafka send orders x1, 1 failed");
    assertThat(steps.seen("not serializable")).contains("SerializationException");
    assertThat(steps.outgoing("not serializable", "messaging"))
        .containsExactly("kafka send orders x1, 1 failed");
  }

  @Test
  void aSerializersUndeclaredExceptionReachesTheCaller() {
    assertThat(steps.seen("undeclared")).isEqualTo("true");
    assertThat(steps.outgoing("undeclared", "messaging"))
        .containsExactly("kafka send orders x1, 1 failed");
  }

  @Test
  void springsOwnTimerStillCounts() {
    assertThat(steps.seen("timed by Spring")).isEqualTo("32");
  }

  @Test
  void aServerThatGoesAwayFailsTheSend() {
    assertThat(steps.seen("gone")).contains("TimeoutException");
    assertThat(steps.outgoing("gone", "messaging"))
        .containsExactly("kafka send orders x1, 1 failed");
  }
}
