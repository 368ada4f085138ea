package dev.hotpath.internal.instrument.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.route.PathTemplates.ServletPath;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PathTemplatesTests {

  private final PathTemplates templates = new PathTemplates();

  @ParameterizedTest
  @CsvSource({
    "/Patient/123, /api/Patient/{id}",
    "/Patient/123/_history/2, /api/Patient/{id}/_history/{id}",
    "/Patient/a1b2/$everything, /api/Patient/{id}/$everything",
    "/QuestionnaireResponse, /api/QuestionnaireResponse",
    "/v2/order-items/, /api/v2/order-items",
    "//orders//open, /api/orders/open",
    "'', /api",
    "/users/alice/orders, /api/users/{id}/orders",
    "/adminUsers/alice, /api/adminUsers/{id}",
    "/USER/alice, /api/{id}/{id}",
    "/password-reset/correcthorse, /api/password-reset/{id}",
    "/send/alice@example.com, /api/send/{id}",
    "/send/alice.smith, /api/send/{id}",
    "/send/~alice, /api/send/{id}",
    "/open/deadbeefcafe, /api/open/{id}",
    "/open/kXqZbTfRmW, /api/open/{id}",
    "/open/qzkxvbnwrt, /api/open/{id}",
    "/open/123e4567-e89b-12d3-a456-426614174000, /api/open/{id}",
    "/1/2/3/4/5/6/7/8/9/10, /api/{id}/{id}/{id}/{id}/{id}/{id}/{id}/{id}/**"
  })
  void aPathThatIsSentVeryOftenKeepsOnlyItsWords(String path, String template) {
    for (int i = 0; i < 500; i++) {
      learn(path);
    }

    assertThat(templates.of("GET", pathOf(path)).find()).isEqualTo(template);
  }

  @Test
  void aWordIsAnIdUntilManyRequestsHaveShownIt() {
    for (int i = 1; i < FrequentValues.MANY; i++) {
      assertThat(learn("/shop/orders/" + i)).isEqualTo("/api/{id}/{id}/{id}");
    }

    assertThat(learn("/shop/orders/7")).isEqualTo("/api/shop/orders/{id}");
    assertThat(templates.of("GET", pathOf("/shop/alice/7")).find()).isNull();
    assertThat(templates.of("PUT", pathOf("/shop/orders/7")).find()).isNull();
  }

  @Test
  void aWordThatIsConstantElsewhereIsStillAnIdAfterAUser() {
    for (int i = 0; i < FrequentValues.MANY; i++) {
      learn("/roles/admin");
    }

    assertThat(learn("/users/admin")).isEqualTo("/api/{id}/{id}");
  }

  @Test
  void manyRareRoutesLeaveRoomForABusyOneThatComesLater() {
    Random random = new Random(1);
    Set<String> names = new HashSet<>();
    for (int route = 0; route < 2000; route++) {
      String path = "/" + wordOf(route);
      for (int i = 0; i < FrequentValues.MANY; i++) {
        learn("/health");
        learn("/" + wordOf(random.nextInt(100_000)) + "/1");
        names.add(learn(route < 400 || i < 20 ? path : "/health"));
      }
      if (route == 399) {
        // From here on they are too rare for the half that is kept for busy routes.
        assertThat(names).hasSizeGreaterThan(150);
      }
    }

    for (int i = 0; i < 10_000; i++) {
      learn(i % 30 == 0 ? "/checkout" : "/" + wordOf(random.nextInt(100_000)));
    }

    assertThat(templates.of("GET", pathOf("/checkout")).find()).isEqualTo("/api/checkout");
    assertThat(names).hasSizeLessThan(400);
  }

  private String learn(String path) {
    return templates.of("GET", pathOf(path)).learn();
  }

  private static ServletPath pathOf(String path) {
    return new ServletPath("/api", path, "");
  }

  private static String wordOf(int number) {
    return Integer.toString(number)
        .chars()
        .mapToObj(digit -> "klmnprstvz".charAt(digit - '0') + "o")
        .collect(Collectors.joining());
  }
}
