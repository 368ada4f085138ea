package dev.hotpath.heap;

import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.regex.Pattern;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** A service whose routes each have statements of their own. It runs until its input is closed. */
final class LargeService {

  static final int ROUTES = 500;
  static final int STATEMENTS = 3000;

  /** Finds the part of a statement that no other has. */
  static final Pattern STATEMENT = Pattern.compile("(?i)total_[g-p]+ ");

  public static void main(String[] args) throws IOException {
    try (TestApp app =
        TestApp.mvc(LargeService.class)
            .with(
                "test.with=jdbc,prometheus",
                "management.endpoints.web.exposure.include=hotpath,health,prometheus",
                "profiling.max-names=4000")
            .start()) {
      System.out.println("Listening on " + app.uri(""));
      System.in.readAllBytes();
    }
  }

  static String pathOf(int route) {
    return "/orders/" + lettersOf(route);
  }

  @Bean
  RouterFunction<ServerResponse> routes(JdbcTemplate database) {
    RouterFunctions.Builder routes = RouterFunctions.route();
    routes.GET("/live-heap", request -> ServerResponse.ok().body(String.valueOf(liveHeap())));
    for (int i = 0; i < ROUTES; i++) {
      int route = i;
      routes.GET(pathOf(route), request -> handle(route, database));
    }
    return routes.build();
  }

  /** Repeats the statements, so that few requests fill their lists of recent and slow calls. */
  private static ServerResponse handle(int route, JdbcTemplate database)
      throws InterruptedException {
    for (int statement = route; statement < STATEMENTS; statement += ROUTES) {
      String sql = "select x as total_" + lettersOf(statement) + " from system_range(1, 2)";
      for (int repeat = 0; repeat < 5; repeat++) {
        database.queryForList(sql);
      }
    }
    Thread.sleep(2);
    return ServerResponse.ok().body("done");
  }

  /** Names with numbers in them could be taken for one. */
  private static String lettersOf(int number) {
    StringBuilder letters = new StringBuilder();
    String.valueOf(number).chars().forEach(digit -> letters.append((char) (digit - '0' + 'g')));
    return letters.toString();
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .map(MemoryPoolMXBean::getCollectionUsage)
        .mapToLong(usage -> usage.getUsed())
        .sum();
  }
}
