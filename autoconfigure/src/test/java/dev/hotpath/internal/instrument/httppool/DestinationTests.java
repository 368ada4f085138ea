package dev.hotpath.internal.instrument.httppool;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DestinationTests {

  @ParameterizedTest
  @CsvSource({
    "http://prices/a, prices, 80, true",
    "http://prices/a, prices, -1, true",
    "https://Prices/a, prices, 443, true",
    "https://prices:443/a, prices, -1, true",
    "https://prices/a, prices, 80, false",
    "http://user:secret@price_list:8080/a, price_list, 8080, true",
    "http://prices:8080/a, prices, 8081, false",
    "http://[::1]:8080/a, ::1, 8080, true"
  })
  void aCallMatchesThePoolOfItsHostAndPort(URI uri, String host, int port, boolean matches) {
    assertThat(Destination.of(uri).is(host, port)).isEqualTo(matches);
    assertThat(Destination.of(uri).authority()).doesNotContain("secret");
  }
}
