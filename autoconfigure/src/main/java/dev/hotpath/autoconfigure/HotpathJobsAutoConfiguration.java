package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.batch.BatchSteps;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.startup.EarlySamples;
import dev.hotpath.internal.instrument.startup.StartUpRoots;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;

/** The roots for start-up, application runners and the steps of Spring Batch. */
@AutoConfiguration(after = HotpathRoutesAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnBean(Roots.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathJobsAutoConfiguration extends EarlyConfiguration {

  HotpathJobsAutoConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  StartUpRoots hotpathStartUpRoots() {
    if (factory().containsLocalBean("hotpathStackSampler")) {
      // Samples of only a part of the start-up would be taken for the whole.
      factory().getBean("hotpathStackSampler");
    }
    EarlySamples early = (EarlySamples) factory().getSingleton(EarlySamplesListener.BEAN_NAME);
    return new StartUpRoots(bean("hotpathRoots", Roots.class), early);
  }

  @Bean
  @ConditionalOnClass(name = "org.springframework.batch.core.step.AbstractStep")
  BatchSteps hotpathBatchSteps(Roots roots) {
    return new BatchSteps(roots);
  }
}
