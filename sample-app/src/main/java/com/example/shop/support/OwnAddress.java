package com.example.shop.support;

import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Where the shop reaches itself. Known only once the server has its port. */
@Component
public class OwnAddress {

  private final Environment environment;

  OwnAddress(Environment environment) {
    this.environment = environment;
  }

  public String url() {
    return environment.resolveRequiredPlaceholders(
        "http://127.0.0.1:${local.server.port}${server.servlet.context-path:}");
  }
}
