package dev.hotpath.autoconfigure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.bookshop.BookshopApplication;
import com.example.bookshop.api.JerseyConfiguration;
import com.example.bookshop.catalog.CatalogService;
import com.example.bookshop.catalog.PriceService;
import com.example.bookshop.catalog.StockCheck;
import com.example.bookshop.order.MailService;
import com.example.bookshop.order.OrderService;
import com.example.bookshop.socket.EchoEndpoint;
import com.example.bookshop.socket.SocketConfiguration;
import com.example.bookshop.web.Cart;
import com.example.bookshop.web.SecurityConfiguration;
import com.example.bookshop.web.ShopController;
import com.example.bookshop.web.ShopNameFilter;
import dev.hotpath.ExecutorRow;
import dev.hotpath.OutgoingRow;
import dev.hotpath.RouteRow;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpHeaders;
import org.springframework.jdbc.core.JdbcTemplate;

/** A broad application behaves the same when {@code profiling.include} covers all of it. */
@Tag("slow")
class OrdinaryApplicationTests {

  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /** The scenario reaches these through the server, and checks that their types still find them. */
  private static final List<Class<?>> WEB_BEANS =
      List.of(
          EchoEndpoint.class,
          JerseyConfiguration.class,
          SecurityConfiguration.class,
          ShopController.class,
          ShopNameFilter.class,
          SocketConfiguration.class);

  @Test
  void applicationSeesNoDifferenceWhileItsServicesAreMeasured() {
    List<String> seen =
        OffAndOn.of(OrdinaryApplicationTests::bookshop)
            .whenOn(OrdinaryApplicationTests::assertMeasured)
            .assertSame(
                (app, observations) -> {
                  start(app, observations);
                  callServices(app, observations);
                  sendRequests(app, observations);
                  observations.outcome("echo", () -> talk(app, "/echo", "hello"));
                  observations.outcome("quotes", () -> talk(app, "/quotes", "1"));
                  inspect(app, observations);
                });

    // Two runs that fail in the same way would be equal too.
    assertThat(seen)
        .contains(
            "quote: 36",
            "order: 4",
            "mail: sent on task-1",
            "cached: Optional[Emma]",
            "anonymous: 401 null",
            "not allowed: 403 Corner Books",
            "rename: 200 Corner Books ",
            "Jersey: 200 Corner Books Persuasion at books/1",
            "web order: 200 Corner Books {\"left\":2}",
            "web order of too many: 409 Corner Books Sorry. Not enough copies of 1",
            "same cart: 200 Corner Books [\"1\",\"2\"]",
            "echo: echo hello",
            "quotes: two cost 36",
            "scheduled runs: 1",
            "orders counted: 2.0",
            "select customer, copies from orders order by 1: [{CUSTOMER=ann, COPIES=1}, {CUSTOMER=reader, COPIES=2}]")
        .anyMatch(line -> line.matches("too many: threw .*OutOfStockException.*"))
        .anyMatch(line -> line.matches("invalid: threw .*ConstraintViolationException.*"))
        .anyMatch(line -> line.startsWith("meter: jdbc.connections.active"))
        .anyMatch(line -> line.matches("health: .*\"database\":\"H2\".*"));
  }

  private static TestApp.Builder bookshop() {
    return TestApp.mvc(BookshopApplication.class)
        .with(
            "profiling.include=com.example.bookshop",
            "test.with=start-up,jdbc,jpa,cache,security,websocket,jersey,validation",
            "spring.datasource.url=jdbc:h2:mem:" + UUID.randomUUID(),
            "spring.datasource.hikari.pool-name=bookshop",
            "spring.jpa.hibernate.ddl-auto=create",
            "management.endpoint.health.show-details=always");
  }

  private static void start(TestApp app, Observations seen) {
    seen.beanOrder("com.", "io.", "org.");
    WEB_BEANS.forEach(
        type -> seen.value(type.getSimpleName(), List.of(app.context().getBeanNamesForType(type))));
    await().atMost(PATIENCE).until(() -> app.bean(StockCheck.class).runs() > 0);
  }

  private static void callServices(TestApp app, Observations seen) {
    CatalogService catalog = app.bean(CatalogService.class);
    OrderService orders = app.bean(OrderService.class);
    MailService mail = app.bean(MailService.class);
    catalog.add("1", "Emma", 20, 5);

    seen.outcome("quote", () -> app.bean(PriceService.class).quote("1", 2));
    seen.outcome("order", () -> orders.place("ann", "1", 1));
    seen.outcome("too many", () -> orders.place("bob", "1", 9));
    seen.outcome("unknown book", () -> orders.place("bob", "2", 1));
    seen.outcome("invalid", () -> orders.place("bob", "1", 0));
    seen.outcome("refused by the database", () -> orders.place("b".repeat(30), "1", 1));
    seen.outcome("mail", () -> mail.send("ann@example.com").get(60, TimeUnit.SECONDS));
    seen.outcome("failed mail", () -> mail.send("ann").get(60, TimeUnit.SECONDS));
    seen.outcome("title", () -> catalog.title("1"));
    app.bean(JdbcTemplate.class).update("update book set title = 'Changed behind the cache'");
    seen.outcome("cached", () -> catalog.title("1"));
    seen.outcome("cart outside a session", () -> app.bean(Cart.class).add("1"));
  }

  private static void sendRequests(TestApp app, Observations seen) {
    seen.value("anonymous", describe(TestApp.send("POST", app.uri("/cart/1"), "")));
    seen.value("not allowed", describe(post(app, "reader", "/books/1?title=Mine")));
    seen.value("rename", describe(post(app, "owner", "/books/1?title=Persuasion")));
    seen.value("Jersey", describe(app.get("/api/books/1")));
    seen.value("Jersey, unknown book", describe(app.get("/api/books/2")));
    seen.value("web order", describe(post(app, "reader", "/orders/1?copies=2")));
    seen.value("web order of too many", describe(post(app, "reader", "/orders/1?copies=3")));

    String session =
        post(app, "reader", "/cart/1").headers().firstValue("Set-Cookie").orElseThrow();
    seen.value(
        "same cart",
        describe(
            TestApp.send(
                "POST",
                app.uri("/cart/2"),
                "",
                "Authorization",
                login("reader"),
                "Cookie",
                session.replaceFirst(";.*", ""))));
  }

  private static void inspect(TestApp app, Observations seen) {
    seen.health(app);
    MeterRegistry meters = app.bean(MeterRegistry.class);
    // A request's meters are registered after its response has been sent.
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                Search.in(meters).longTaskTimers().stream()
                        .filter(timer -> timer.getId().getName().matches("(http|tasks)\\..*"))
                        .mapToInt(LongTaskTimer::activeTasks)
                        .sum()
                    == 0);
    // The JVM's own meters are left out, because some of them appear with the first collection.
    List.of(
            "bookshop.",
            "cache.",
            "executor.",
            "hikaricp.",
            "http.",
            "jdbc.",
            "spring.",
            "tasks.",
            "tomcat.")
        .forEach(prefix -> seen.meters(app, prefix));
    seen.value("orders counted", meters.get("bookshop.orders").counter().count());
    seen.value("scheduled runs", app.bean(StockCheck.class).runs());

    DataSource database = app.bean(DataSource.class);
    seen.rows(database, "select * from book");
    seen.rows(database, "select customer, copies from orders order by 1");
    seen.rows(database, "select entry from audit order by id");
  }

  private static void assertMeasured(TestApp app) {
    assertThat(app.row("OrderService.place").calls()).isEqualTo(7);
    assertThat(app.row("OrderService.place").errors()).isEqualTo(5);
    assertThat(app.row("CatalogService.title").calls()).isEqualTo(4);
    assertThat(app.row("PriceService.quote").calls()).isEqualTo(2);
    assertThat(app.row("AuditLog.write").calls()).isEqualTo(9);
    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(app.row("MailService.send").calls()).isEqualTo(2));
    assertThat(app.report().routes()).extracting(RouteRow::name).contains("POST /orders/{isbn}");
    assertThat(app.report().sql())
        .extracting(OutgoingRow::name)
        .anyMatch(name -> name.startsWith("insert into orders"));
    assertThat(app.report().executors())
        .extracting(ExecutorRow::name)
        .contains("applicationTaskExecutor");
  }

  private static HttpResponse<String> post(TestApp app, String user, String path) {
    return TestApp.send("POST", app.uri(path), "", "Authorization", login(user));
  }

  private static String login(String user) {
    return "Basic " + HttpHeaders.encodeBasicAuth(user, "secret", UTF_8);
  }

  /** Boot's error page is left out, because it holds the time. */
  private static String describe(HttpResponse<String> response) {
    String shop = response.headers().firstValue("Shop").orElse(null);
    boolean hasOwnBody = response.statusCode() == 200 || response.statusCode() == 409;
    return response.statusCode() + " " + shop + (hasOwnBody ? " " + response.body() : "");
  }

  private static String talk(TestApp app, String path, String message) throws Exception {
    CompletableFuture<String> answer = new CompletableFuture<>();
    WebSocket.Listener listener =
        new WebSocket.Listener() {
          @Override
          public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
            answer.complete(text.toString());
            return null;
          }

          @Override
          public CompletionStage<?> onClose(WebSocket socket, int status, String reason) {
            answer.complete("closed with " + status);
            return null;
          }
        };
    URI uri = URI.create(app.uri(path).toString().replaceFirst("http", "ws"));
    WebSocket socket =
        HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .buildAsync(uri, listener)
            .get(60, TimeUnit.SECONDS);
    try {
      socket.sendText(message, true).get(60, TimeUnit.SECONDS);
      return answer.get(60, TimeUnit.SECONDS);
    } finally {
      socket.sendClose(WebSocket.NORMAL_CLOSURE, "").get(60, TimeUnit.SECONDS);
    }
  }
}
