package dev.hotpath.benchmark;

import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** A service of 500 routes. Each runs six statements of its own on H2, and then sleeps. */
public final class ManyRoutes {
  static final int ROUTES = 500;
  static final String BODY = "done!";

  private static final int STATEMENTS_PER_ROUTE = 6;

  private ManyRoutes() {}

  public static void main(String[] properties) throws IOException {
    ServerProcess.serve(
        TestApp.mvc(Routes.class)
            .with("test.with=jdbc", "server.tomcat.max-keep-alive-requests=-1"),
        properties);
  }

  static String pathOf(int route) {
    return "/orders/" + lettersOf(route);
  }

  /** Names with numbers in them could be taken for one. */
  private static String lettersOf(int number) {
    StringBuilder letters = new StringBuilder();
    String.valueOf(number).chars().forEach(digit -> letters.append((char) (digit - '0' + 'g')));
    return letters.toString();
  }

  static final class Routes {
    @Bean
    InitializingBean routesOfOrders(
        @Qualifier("requestMappingHandlerMapping") RequestMappingHandlerMapping mapping,
        JdbcTemplate database) {
      return () -> {
        database.execute("create table item (id int primary key, name varchar(20))");
        database.execute("insert into item select x, 'item ' || x from system_range(0, 499)");
        Method handle = Handler.class.getMethod("handle", int.class);
        for (int route = 0; route < ROUTES; route++) {
          mapping.registerMapping(
              RequestMappingInfo.paths(pathOf(route))
                  .methods(RequestMethod.GET)
                  .options(mapping.getBuilderConfiguration())
                  .build(),
              new Handler(route, database),
              handle);
        }
      };
    }
  }

  /** The controller of one route. */
  public static final class Handler {
    private final int route;
    private final JdbcTemplate database;
    private final List<String> statements;

    Handler(int route, JdbcTemplate database) {
      this.route = route;
      this.database = database;
      this.statements =
          IntStream.range(0, STATEMENTS_PER_ROUTE)
              .mapToObj(i -> lettersOf(route * STATEMENTS_PER_ROUTE + i))
              .map(alias -> "select name as name_" + alias + " from item where id = ?")
              .toList();
    }

    @ResponseBody
    public String handle(@RequestParam("sleep") int millis) throws InterruptedException {
      for (String sql : statements) {
        database.queryForList(sql, route);
      }
      Thread.sleep(millis);
      return BODY;
    }
  }
}
