package com.example.startup;

import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** It holds up the start before any ordinary bean is made. */
public class SlowDefinitions implements BeanFactoryPostProcessor {

  public static final long MILLIS = 1500;

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    try {
      Thread.sleep(MILLIS);
    } catch (InterruptedException interrupted) {
      throw new IllegalStateException(interrupted);
    }
  }
}
