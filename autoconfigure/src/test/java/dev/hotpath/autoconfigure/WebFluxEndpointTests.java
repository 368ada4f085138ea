package dev.hotpath.autoconfigure;

import dev.hotpath.testing.TestApp;

class WebFluxEndpointTests extends EndpointContract {

  @Override
  TestApp.Builder application() {
    return TestApp.webFlux();
  }
}
