package dev.hotpath.internal.instrument.hook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Warning;
import dev.hotpath.testing.TestApp;
import java.util.List;
import javax.sql.DataSource;
import org.apache.kafka.clients.producer.MockProducer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.PriorityOrdered;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;

/** A bean that cannot be hooked gets a warning that says why, and no other bean gets one. */
class UnreachableBeansTests {

  private static TestApp app;

  record NeedsADataSource(DataSource source) implements BeanPostProcessor, PriorityOrdered {
    @Override
    public int getOrder() {
      return 0;
    }
  }

  static class Beans {
    @Bean
    static NeedsADataSource postProcessor(@Qualifier("early") DataSource source) {
      return new NeedsADataSource(source);
    }

    @Bean
    static DataSource early() {
      return new DriverManagerDataSource();
    }

    @Bean
    DataSource absent() {
      return null;
    }

    @Bean
    ProducerFactory<Object, Object> ownFactory() {
      return MockProducer::new;
    }

    @Bean
    KafkaTemplate<Object, Object> ownTemplate() {
      return new KafkaTemplate<>(MockProducer::new);
    }

    @Bean
    KafkaTemplate<Object, Object> overInherited(HookedType.BrokerlessFactory factory) {
      return new KafkaTemplate<>(factory);
    }

    @Bean
    DataSource overLazy(@Lazy @Qualifier("lazySource") DelegatingDataSource target) {
      return new DelegatingDataSource(target);
    }

    @Bean
    @Lazy
    DelegatingDataSource lazySource() {
      throw new AssertionError("A hook made a lazy bean.");
    }
  }

  @BeforeAll
  static void start() {
    DefaultListableBeanFactory parent = new DefaultListableBeanFactory();
    parent.registerSingleton("shared", new DriverManagerDataSource());
    parent.registerSingleton("inherited", new HookedType.BrokerlessFactory());
    app =
        TestApp.plain(Beans.class)
            .withBeans(factory -> factory.setParentBeanFactory(parent))
            .start();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void aDataSourceInAParentContext() {
    assertThat(messageAbout("shared")).contains("The SQL of the data source", "parent context");
  }

  @Test
  void aDataSourceThatAPostProcessorNeeds() {
    assertThat(messageAbout("early")).contains("before the post-processors", "ObjectProvider");
  }

  @Test
  void aProducerFactoryOfTheApplicationsOwn() {
    assertThat(List.of(messageAbout("ownFactory"), messageAbout("ownTemplate")))
        .allMatch(message -> message.contains("DefaultKafkaProducerFactory"));
  }

  @Test
  void theOtherBeansGetNoWarning() {
    assertThat(app.report().warnings())
        .map(Warning::subject)
        .containsOnly("shared", "early", "ownFactory", "ownTemplate");
  }

  private static String messageAbout(String bean) {
    return app.report().warnings().stream()
        .filter(warning -> warning.subject().equals(bean))
        .map(Warning::message)
        .findAny()
        .orElse("no warning");
  }
}
