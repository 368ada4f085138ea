package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.boot.test.context.SpringBootTest.WebEnvironment.RANDOM_PORT;

import org.junit.jupiter.api.Test;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.ApplicationContext;
import org.springframework.test.annotation.DirtiesContext;

@SpringBootTest(webEnvironment = RANDOM_PORT)
@DirtiesContext
class PlainShopTests implements ShopBehaviour {

  @LocalServerPort private int port;

  @Override
  public Shop shop() {
    return new Shop(port);
  }

  @Test
  void withProfilingOffThereIsNoEndpointBeanOrProxy(@Autowired ApplicationContext context) {
    assertThat(shop().get("/actuator/hotpath").statusCode()).isEqualTo(404);
    assertThat(context.getBeanDefinitionNames()).noneMatch(name -> name.contains("hotpath"));
    assertThat(AopUtils.isAopProxy(context.getBean("checkout"))).isFalse();
  }
}
