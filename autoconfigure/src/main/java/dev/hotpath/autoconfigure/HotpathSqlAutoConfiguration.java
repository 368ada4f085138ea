package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.hibernate.SessionFactories;
import dev.hotpath.internal.instrument.plan.CostlyStatements;
import dev.hotpath.internal.instrument.plan.Explainer;
import dev.hotpath.internal.instrument.sql.MeasuredConnectionFactories;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.instrument.sql.R2dbcConnections;
import dev.hotpath.internal.instrument.sql.R2dbcTransactions;
import dev.hotpath.internal.instrument.sql.SqlCalls;
import dev.hotpath.internal.instrument.transaction.MeasuredTransactionManagers;
import io.r2dbc.spi.ConnectionFactory;
import javax.sql.DataSource;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.transaction.ConfigurableTransactionManager;

/** The {@code sql}, {@code plans}, {@code connections} and {@code transactions} sections. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnClass(DataSource.class)
@ConditionalOnProperty(name = "profiling.sql.enabled", havingValue = "true", matchIfMissing = true)
@EnableConfigurationProperties(SqlProperties.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathSqlAutoConfiguration extends EarlyConfiguration {

  private static final String R2DBC_PROXY = "io.r2dbc.proxy.ProxyConnectionFactory";

  HotpathSqlAutoConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  SqlCalls hotpathSqlCalls() {
    String plans = "hotpathCostlyStatements";
    return new SqlCalls(
        recorder(), factory().containsBean(plans) ? bean(plans, CostlyStatements.class) : null);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  MeasuredDataSources hotpathMeasuredDataSources() {
    return new MeasuredDataSources(bean("hotpathSqlCalls", SqlCalls.class));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnProperty(name = "profiling.sql.explain", havingValue = "true")
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static final class Plans extends EarlyConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    CostlyStatements hotpathCostlyStatements() {
      return new CostlyStatements(recorder());
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    Explainer hotpathExplainer() {
      return new Explainer(
          recorder().collector(), bean("hotpathCostlyStatements", CostlyStatements.class));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(ConfigurableTransactionManager.class)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static final class TransactionManagers extends EarlyConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    MeasuredTransactionManagers hotpathMeasuredTransactionManagers() {
      return new MeasuredTransactionManagers(recorder());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.hibernate.engine.spi.EntityHolder")
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static final class Hibernate extends EarlyConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    SessionFactories hotpathSessionFactories() {
      return new SessionFactories(recorder(), bean("hotpathSqlCalls", SqlCalls.class));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = R2DBC_PROXY)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static final class ConnectionFactories extends EarlyConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    MeasuredConnectionFactories hotpathMeasuredConnectionFactories() {
      R2dbcConnections connections = new R2dbcConnections(bean("hotpathSqlCalls", SqlCalls.class));
      String managers = "hotpathMeasuredTransactionManagers";
      if (factory().containsBean(managers)) {
        R2dbcTransactions.link(bean(managers, MeasuredTransactionManagers.class), connections);
      }
      return new MeasuredConnectionFactories(connections);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(ConnectionFactory.class)
  @ConditionalOnMissingClass(R2DBC_PROXY)
  static final class MissingR2dbcProxy extends EarlyConfiguration {

    @Bean
    SmartInitializingSingleton hotpathR2dbcAdvice() {
      return () -> {
        if (factory().getBeanNamesForType(ConnectionFactory.class, true, false).length > 0) {
          recorder()
              .warnings()
              .warnForGood(
                  "r2dbc-not-measured",
                  "r2dbc-proxy",
                  "R2DBC is not measured. Add the dependency io.r2dbc:r2dbc-proxy.");
        }
      };
    }
  }
}
