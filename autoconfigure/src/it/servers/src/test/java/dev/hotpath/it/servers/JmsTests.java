package dev.hotpath.it.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hotpath.Warning;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSException;
import jakarta.jms.Message;
import jakarta.jms.Session;
import java.util.List;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.config.DefaultJmsListenerContainerFactory;
import org.springframework.jms.core.JmsTemplate;

class JmsTests {
  private static final Steps steps = new Steps();

  static class Listeners {
    private final Inbox inbox;
    private final JmsTemplate jms;

    Listeners(Inbox inbox, JmsTemplate jms) {
      this.inbox = inbox;
      this.jms = jms;
    }

    @JmsListener(destination = "orders")
    void order(Message message) throws Exception {
      inbox.receive(message.getJMSRedelivered() ? "again" : message.getBody(String.class));
    }

    @JmsListener(destination = "questions")
    String answer(String question) {
      return "re: " + question;
    }

    @JmsListener(destination = "numbers", containerFactory = "reporting")
    void number(int number) {}

    @JmsListener(destination = "carts")
    void oneByOne(String cart) {
      for (int i = 0; i < 12; i++) {
        jms.convertAndSend("items", "item " + i);
      }
      inbox.add(cart);
    }
  }

  static class Reporting {
    @Bean
    DefaultJmsListenerContainerFactory reporting(ConnectionFactory connections, Inbox inbox) {
      DefaultJmsListenerContainerFactory factory = new DefaultJmsListenerContainerFactory();
      factory.setConnectionFactory(connections);
      factory.setReceiveTimeout(100L);
      factory.setErrorHandler(failure -> inbox.add(failure.getMessage().replaceAll("@\\w+", "")));
      return factory;
    }
  }

  static class OwnTemplate {
    @Bean
    JmsTemplate handMade() {
      return new JmsTemplate(new ActiveMQConnectionFactory("vm://99"));
    }
  }

  @BeforeAll
  static void runOffAndOn() {
    steps.compare(
        () ->
            TestApp.plain(Inbox.class, Listeners.class, Reporting.class)
                .with(
                    "test.with=jms",
                    "spring.artemis.mode=embedded",
                    "spring.jms.listener.receive-timeout=100ms"),
        JmsTests::scenario);
  }

  private static void scenario(TestApp app, Observations seen) {
    JmsTemplate jms = app.bean(JmsTemplate.class);
    Inbox inbox = app.bean(Inbox.class);
    steps.run(
        "orders",
        () -> {
          jms.convertAndSend("orders", "bad");
          List<String> received = inbox.take(2);
          jms.convertAndSend("orders", "good");
          return received + " " + inbox.take(1);
        });
    steps.run(
        "reply",
        () ->
            jms.sendAndReceive("questions", session -> session.createTextMessage("why"))
                .getBody(String.class));
    steps.run(
        "n+1",
        () -> {
          jms.convertAndSend("carts", "cart");
          return inbox.take(1);
        });
    seen.value(
        "observed by Boot",
        app.bean(MeterRegistry.class).get("jms.message.publish").timers().stream()
            .mapToLong(Timer::count)
            .sum());

    steps.run(
        "unfit",
        () -> {
          jms.convertAndSend("numbers", "seven");
          return inbox.take(1);
        });
    steps.run(
        "gone",
        () ->
            jms.execute(
                "orders",
                (session, producer) -> {
                  Message message = session.createTextMessage("lost");
                  stop(app.bean(EmbeddedActiveMQ.class));
                  await().until(() -> isClosed(session));
                  producer.send(message);
                  return "sent";
                }));
  }

  private static boolean isClosed(Session session) {
    try {
      session.getTransacted();
      return false;
    } catch (JMSException closed) {
      return true;
    }
  }

  private static void stop(EmbeddedActiveMQ server) {
    try {
      server.stop();
    } catch (Exception failure) {
      throw new AssertionError(failure);
    }
  }

  @Test
  void eachDeliveryIsARoot() {
    assertThat(steps.seen("orders")).isEqualTo("[bad, again] [good]");
    assertThat(steps.roots("orders")).containsExactly("@JmsListener orders x3, 1 failed");
    assertThat(steps.outgoing("orders", "messaging")).containsExactly("jms send orders x2");
  }

  @Test
  void aReplyQueueGetsNoNameOfItsOwn() {
    assertThat(steps.seen("reply")).isEqualTo("re: why");
    assertThat(steps.outgoing("reply", "messaging"))
        .containsExactlyInAnyOrder("jms send questions x1", "jms send <temporary> x1");
  }

  @Test
  void sendsStandUnderTheirRootAndCanBeAnNPlusOne() {
    assertThat(steps.tree("n+1"))
        .containsExactlyInAnyOrder(
            "jms send carts x1",
            "@JmsListener carts x1",
            "@JmsListener carts > jms send items x12");
    assertThat(steps.warnings("n+1", "n-plus-one"))
        .singleElement()
        .asString()
        .contains("'jms send items' 12 times", "oneByOne(JmsTests.java:");
  }

  @Test
  void springsErrorMessageStillNamesTheListenerMethod() {
    assertThat(steps.seen("unfit")).contains("Listeners.number(int)");
  }

  @Test
  void bootsOwnObservationStillCounts() {
    assertThat(steps.seen("observed by Boot")).isEqualTo("17");
  }

  @Test
  void aServerThatGoesAwayFailsTheSend() {
    assertThat(steps.seen("gone")).contains("IllegalStateException");
    assertThat(steps.outgoing("gone", "messaging")).containsExactly("jms send x1, 1 failed");
  }

  @Test
  void onlyATemplateWithoutARegistryGetsAWarning() {
    assertThat(steps.warnings("orders", "messages-not-measured")).isEmpty();
    try (TestApp app = TestApp.plain(OwnTemplate.class).start()) {
      assertThat(app.report().warnings())
          .extracting(Warning::kind, Warning::subject)
          .contains(tuple("messages-not-measured", "handMade"));
    }
  }
}
