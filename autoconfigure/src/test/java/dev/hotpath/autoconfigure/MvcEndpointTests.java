package dev.hotpath.autoconfigure;

import dev.hotpath.testing.TestApp;

class MvcEndpointTests extends EndpointContract {

  @Override
  TestApp.Builder application() {
    return TestApp.mvc();
  }
}
