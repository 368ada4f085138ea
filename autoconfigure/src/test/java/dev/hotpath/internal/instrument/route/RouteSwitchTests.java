package dev.hotpath.internal.instrument.route;

import static dev.hotpath.testing.Requests.awaitRoute;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.RouteRow;
import dev.hotpath.TreeNode;
import dev.hotpath.Warning;
import dev.hotpath.autoconfigure.HotpathAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathHttpAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathRoutesAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathSqlAutoConfiguration;
import dev.hotpath.internal.instrument.http.BlockingClients;
import dev.hotpath.internal.instrument.http.HttpCalls;
import dev.hotpath.internal.instrument.http.WebClientBuilders;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import reactor.core.publisher.Mono;

class RouteSwitchTests {

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withPropertyValues("profiling.enabled=true")
          .withBean(HikariDataSource.class)
          .withConfiguration(
              AutoConfigurations.of(
                  HotpathAutoConfiguration.class,
                  HotpathRoutesAutoConfiguration.class,
                  HotpathSqlAutoConfiguration.class,
                  HotpathHttpAutoConfiguration.class));

  @EnableScheduling
  static final class Jobs {
    private final JdbcTemplate jdbc;

    Jobs(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.DAYS)
    void sweep() {
      for (int i = 0; i < 3; i++) {
        jdbc.execute("select " + i);
      }
    }

    @Scheduled(fixedRate = 1, timeUnit = TimeUnit.DAYS)
    Mono<Long> poll() {
      return Mono.delay(Duration.ofMillis(20));
    }
  }

  @Test
  void scheduledRunsAreRootsAndFollowTheThresholdAndTheSwitches() {
    try (TestApp app =
        TestApp.plain(Jobs.class)
            .with("test.with=jdbc", "profiling.routes.repeat-threshold=3")
            .with("profiling.http.enabled=false")
            .start()) {
      String jobs = "@Scheduled " + Jobs.class.getName();
      RouteRow sweep = awaitRoute(app, jobs + ".sweep", 1);
      RouteRow poll = awaitRoute(app, jobs + ".poll", 1);

      assertThat(sweep.sqlPerRequest()).isEqualTo(3);
      assertThat(sweep.httpPerRequest()).isNull();
      assertThat(poll.totalNs()).isGreaterThanOrEqualTo(20_000_000);
      assertThat(sweep.cancelled() + poll.cancelled()).isZero();
      assertThat(app.report().tree())
          .filteredOn(root -> root.name().equals(sweep.name()))
          .flatExtracting(TreeNode::children)
          .extracting(TreeNode::name)
          .contains("select ?");
      assertThat(app.report().warnings())
          .extracting(Warning::subject)
          .containsExactly(sweep.name() + ": select ?");
    }
  }

  @Test
  void eachSwitchTurnsOffOnlyItsOwnPart() {
    runner
        .withPropertyValues("profiling.sql.enabled=false")
        .run(
            context -> {
              assertThat(context.getBean(DataSource.class))
                  .isExactlyInstanceOf(HikariDataSource.class);
              assertThat(context).hasSingleBean(Routes.class).hasSingleBean(HttpCalls.class);
            });
    runner
        .withPropertyValues("profiling.routes.enabled=false")
        .run(
            context -> {
              assertThat(context.getBean(DataSource.class))
                  .isNotExactlyInstanceOf(HikariDataSource.class);
              assertThat(context).doesNotHaveBean(Routes.class).hasSingleBean(HttpCalls.class);
            });
  }

  @Test
  void clientsBackOffWhereTheirClassesAreAbsent() {
    runner
        .withClassLoader(new FilteredClassLoader("org.springframework.web.reactive"))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(BlockingClients.class)
                    .doesNotHaveBean(WebClientBuilders.class));
    runner
        .withClassLoader(new FilteredClassLoader("org.springframework.web"))
        .run(context -> assertThat(context).doesNotHaveBean(HttpCalls.class));
  }

  @Test
  void thresholdBelowTwoStopsStartUp() {
    runner
        .withPropertyValues("profiling.routes.repeat-threshold=1")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContainingAll("profiling.routes.repeat-threshold", "from 2"));
  }
}
