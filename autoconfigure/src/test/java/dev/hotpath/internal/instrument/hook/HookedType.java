package dev.hotpath.internal.instrument.hook;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import com.mongodb.MongoClientSettings;
import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.observation.ObservationCollector;
import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.Report;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import io.lettuce.core.RedisClient;
import io.lettuce.core.resource.ClientResources;
import io.micrometer.observation.ObservationRegistry;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.proxy.ProxyConnectionFactory;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.glassfish.jersey.server.ResourceConfig;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.http.HttpStatus;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.core.ProducerPostProcessor;
import org.springframework.kafka.core.RoutingKafkaTemplate;
import org.springframework.mock.http.client.MockClientHttpRequest;
import org.springframework.mock.http.client.MockClientHttpResponse;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.test.util.AopTestUtils;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;

/**
 * Each type that an integration hooks into: how to make one, use it and see that it is measured.
 * None of them opens a socket. Whatever is used gets the bean's name, so that its row can be found.
 */
enum HookedType {
  DATA_SOURCE(HikariDataSource.class) {
    @Override
    Object create(boolean finalClass) {
      final class Final extends HikariDataSource {}
      HikariDataSource pool = finalClass ? new Final() : new HikariDataSource();
      pool.setJdbcUrl("jdbc:h2:mem:");
      pool.setMaximumPoolSize(1);
      return pool;
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return new JdbcTemplate((DataSource) bean).queryForObject("select 7", Integer.class);
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return hasConnection(name, report);
    }
  },

  R2DBC_POOL(ConnectionPool.class) {
    @Override
    Object create(boolean finalClass) {
      ConnectionFactory driver =
          ProxyConnectionFactory.builder(ConnectionFactories.get("r2dbc:h2:mem:///hooks")).build();
      ConnectionPoolConfiguration settings =
          ConnectionPoolConfiguration.builder(driver).initialSize(0).maxSize(1).build();
      return new ConnectionPool(settings);
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return ((ConnectionPool) bean)
          .create()
          .flatMap(open -> Mono.from(open.close()).thenReturn("closed"))
          .block();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return hasConnection(name, report);
    }
  },

  TRANSACTION_MANAGER(PlatformTransactionManager.class) {
    @Override
    Object create(boolean finalClass) {
      @SuppressWarnings("serial")
      final class Final extends DataSourceTransactionManager {}
      DataSourceTransactionManager manager =
          finalClass ? new Final() : new DataSourceTransactionManager();
      manager.setDataSource(new DriverManagerDataSource("jdbc:h2:mem:"));
      return manager;
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      TransactionTemplate template = new TransactionTemplate((PlatformTransactionManager) bean);
      template.setName(name);
      return template.execute(status -> "committed");
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return report.transactions().stream().anyMatch(row -> row.name().equals(name));
    }
  },

  POOLED_EXECUTOR(ThreadPoolTaskExecutor.class) {
    @Override
    Object create(boolean finalClass) {
      @SuppressWarnings("serial")
      final class Final extends ThreadPoolTaskExecutor {}
      return finalClass ? new Final() : new ThreadPoolTaskExecutor();
    }
  },

  SIMPLE_EXECUTOR(SimpleAsyncTaskExecutor.class) {
    @Override
    Object create(boolean finalClass) {
      @SuppressWarnings("serial")
      final class Final extends SimpleAsyncTaskExecutor {}
      return finalClass ? new Final() : new SimpleAsyncTaskExecutor();
    }
  },

  SCHEDULER(ThreadPoolTaskScheduler.class) {
    @Override
    Object create(boolean finalClass) {
      @SuppressWarnings("serial")
      final class Final extends ThreadPoolTaskScheduler {}
      return finalClass ? new Final() : new ThreadPoolTaskScheduler();
    }
  },

  REST_CLIENT_BUILDER(RestClient.Builder.class) {
    @Override
    Object create(boolean finalClass) {
      return RestClient.builder()
          .requestFactory(
              (uri, method) -> {
                MockClientHttpRequest request = new MockClientHttpRequest(method, uri);
                request.setResponse(new MockClientHttpResponse(new byte[1], HttpStatus.OK));
                return request;
              });
    }

    /** Only the hook can tell that the call goes on while the response is open. */
    @Override
    Object use(Object bean, String name, TestApp app) throws Exception {
      try (ClientHttpResponse open =
          ((RestClient.Builder) bean)
              .observationRegistry(app.bean(ObservationRegistry.class))
              .build()
              .get()
              .uri("http://" + name + "/")
              .exchange((request, response) -> response, false)) {
        app.bean(FakeClock.class).advance(1000);
        return open.getStatusCode();
      }
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return report.http().stream()
          .anyMatch(row -> row.name().contains(name + "/") && row.totalNs() > 0);
    }
  },

  WEB_CLIENT_BUILDER(WebClient.Builder.class) {
    @Override
    Object create(boolean finalClass) {
      return WebClient.builder()
          .exchangeFunction(request -> Mono.just(ClientResponse.create(HttpStatus.OK).build()));
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      WebClient client = ((WebClient.Builder) bean).build();
      return client
          .get()
          .uri(URI.create("http://" + name + "/"))
          .retrieve()
          .toBodilessEntity()
          .block()
          .getStatusCode();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return report.http().stream().anyMatch(row -> row.name().contains(name + "/"));
    }
  },

  PRODUCER_FACTORY(DefaultKafkaProducerFactory.class) {
    @Override
    Object create(boolean finalClass) {
      final class Final extends BrokerlessFactory {}
      return finalClass ? new Final() : new BrokerlessFactory();
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return send((ProducerFactory<?, ?>) bean, name);
    }
  },

  KAFKA_TEMPLATE(KafkaTemplate.class) {
    @Override
    Object create(boolean finalClass) {
      return new KafkaTemplate<>(new BrokerlessFactory());
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return send(((KafkaTemplate<?, ?>) bean).getProducerFactory(), name);
    }
  },

  ROUTING_KAFKA_TEMPLATE(RoutingKafkaTemplate.class) {
    @Override
    Object create(boolean finalClass) {
      return new RoutingKafkaTemplate(Map.of(Pattern.compile(".*"), new BrokerlessFactory()));
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return send(((RoutingKafkaTemplate) bean).getProducerFactory(name), name);
    }
  },

  RABBIT_CONNECTION_FACTORY(CachingConnectionFactory.class) {
    @Override
    Object create(boolean finalClass) {
      final class Final extends CachingConnectionFactory {}
      return finalClass ? new Final() : new CachingConnectionFactory();
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      assertThatNoException()
          .isThrownBy(() -> publish((CachingConnectionFactory) bean, name, properties -> {}));
      return "published";
    }
  },

  /** Its hook only warns, so a warning is the sign that the hook has seen it. */
  JMS_TEMPLATE(JmsTemplate.class) {
    @Override
    Object create(boolean finalClass) {
      final class Final extends JmsTemplate {}
      JmsTemplate template = finalClass ? new Final() : new JmsTemplate();
      template.setConnectionFactory(mock(jakarta.jms.ConnectionFactory.class));
      return template;
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return ((JmsTemplate) bean).getReceiveTimeout();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return false;
    }
  },

  REDIS_CLIENT(RedisClient.class) {
    @Override
    Object create(boolean finalClass) {
      return RedisClient.create(Lettuce.RESOURCES);
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return ((RedisClient) bean).getOptions().isAutoReconnect();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return hasListener(AopTestUtils.getUltimateTargetObject(bean));
    }
  },

  REDIS_CONNECTION_FACTORY(LettuceConnectionFactory.class) {
    @Override
    Object create(boolean finalClass) {
      RedisStandaloneConfiguration server = new RedisStandaloneConfiguration();
      LettuceClientConfiguration client =
          LettuceClientConfiguration.builder().clientResources(Lettuce.RESOURCES).build();
      final class Final extends LettuceConnectionFactory {
        Final() {
          super(server, client);
        }
      }
      return finalClass ? new Final() : new LettuceConnectionFactory(server, client);
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return ((LettuceConnectionFactory) bean).isRunning();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return hasListener(((LettuceConnectionFactory) bean).getRequiredNativeClient());
    }
  },

  MONGO_SETTINGS(MongoClientSettings.class) {
    @Override
    Object create(boolean finalClass) {
      return MongoClientSettings.builder().applicationName("shop").build();
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return ((MongoClientSettings) bean).getApplicationName();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return !((MongoClientSettings) bean).getCommandListeners().isEmpty();
    }
  },

  JERSEY_APPLICATION(ResourceConfig.class) {
    @Override
    Object create(boolean finalClass) {
      final class Final extends ResourceConfig {}
      return finalClass ? new Final() : new ResourceConfig();
    }

    @Override
    Object use(Object bean, String name, TestApp app) {
      return ((ResourceConfig) bean).getApplicationName();
    }

    @Override
    boolean isMeasured(Object bean, String name, Report report) {
      return AopTestUtils.<ResourceConfig>getUltimateTargetObject(bean).getInstances().size() == 1;
    }
  };

  final Class<?> type;

  HookedType(Class<?> type) {
    this.type = type;
  }

  /** A type that applications do not extend ignores the argument. */
  abstract Object create(boolean finalClass);

  /** Returns what the application sees. The default is for executors. */
  Object use(Object bean, String name, TestApp app) throws Exception {
    return ((AsyncTaskExecutor) bean).submit(() -> "ran").get();
  }

  /** The default is for executors and sent messages. */
  boolean isMeasured(Object bean, String name, Report report) {
    return report.executors().stream()
            .anyMatch(row -> row.name().equals(name) && row.submitted() > 0)
        || report.outgoing().stream()
            .anyMatch(row -> row.name().endsWith(" send " + name) && row.calls() == 1);
  }

  static String send(ProducerFactory<?, ?> factory, String topic) {
    return String.valueOf(
        factory
            .createProducer()
            .send(new ProducerRecord<>(topic, null), (metadata, failure) -> {})
            .isDone());
  }

  /** Does what a channel does when it publishes. The type of the body differs by version. */
  static void publish(
      CachingConnectionFactory factory, String exchange, ObservationCollector.PublishCall call)
      throws Throwable {
    AopUtils.invokeJoinpointUsingReflection(
        ReflectionTestUtils.getField(factory.getRabbitConnectionFactory(), "observationCollector"),
        ClassUtils.getMethod(ObservationCollector.class, "publish", (Class<?>[]) null),
        new Object[] {
          call, new AMQP.Basic.Publish.Builder().exchange(exchange).build(), null, null, null
        });
  }

  private static boolean hasConnection(String name, Report report) {
    return report.connections().stream()
        .anyMatch(row -> row.name().equals(name) && row.acquired() == 1);
  }

  private static boolean hasListener(Object client) {
    return ((List<?>) ReflectionTestUtils.getField(client, "commandListeners")).size() == 1;
  }

  /**
   * Its producers acknowledge each record at once, and throw a record's value if it is an
   * exception.
   */
  static class BrokerlessFactory extends DefaultKafkaProducerFactory<Object, Object> {

    BrokerlessFactory() {
      super(Map.of());
    }

    @Override
    @SuppressWarnings("unchecked")
    protected Producer<Object, Object> createRawProducer(Map<String, Object> settings) {
      Producer<Object, Object> producer = mock(Producer.class);
      when(producer.send(any(), any()))
          .then(
              call -> {
                if (call.<ProducerRecord<?, ?>>getArgument(0).value()
                    instanceof Throwable failure) {
                  throw failure;
                }
                call.<Callback>getArgument(1).onCompletion(null, null);
                return CompletableFuture.completedFuture(null);
              });
      // The factory applies its post-processors in the method that this one overrides.
      for (ProducerPostProcessor<Object, Object> postProcessor : getPostProcessors()) {
        producer = postProcessor.apply(producer);
      }
      return producer;
    }
  }

  /** One set for all the clients. Its threads are daemons, and start only with a connection. */
  private static final class Lettuce {
    static final ClientResources RESOURCES = ClientResources.create();
  }
}
