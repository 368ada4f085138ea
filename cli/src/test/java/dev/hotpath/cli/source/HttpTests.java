package dev.hotpath.cli.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpTests {

  @ParameterizedTest
  @CsvSource({
    "https://shop.test/a, https://SHOP.test:443/b, true",
    "http://shop.test, https://shop.test, true",
    "https://shop.test, http://shop.test, false",
    "https://shop.test, http://shop.test:443, false",
    "https://shop.test, https://login.shop.test, false",
    "http://shop.test:8080, http://shop.test:8081, false"
  })
  void credentialsStayWithTheirServer(URI given, URI target, boolean sent) {
    assertThat(Http.isSameServer(given, target)).isEqualTo(sent);
  }
}
