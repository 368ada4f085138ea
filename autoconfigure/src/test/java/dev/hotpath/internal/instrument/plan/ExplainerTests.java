package dev.hotpath.internal.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.clinic.Desk;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** The property, the thread and the endpoint, as a user meets them. */
class ExplainerTests {

  private static final String SQL = "select id from visit where badge = ?";

  private final SlowedPool.Controls controls = new SlowedPool.Controls();

  @Test
  void itsOwnThreadAsksAndEveryFormatShowsThePlan() {
    Set<Thread> askers = ConcurrentHashMap.newKeySet();
    try (TestApp app = start(TestApp.mvc(Desk.class).with("profiling.sql.explain=true"))) {
      controls.beforeSending =
          sql -> {
            if (sql.startsWith("explain")) {
              askers.add(Thread.currentThread());
            }
          };
      runSlowly(app);
      Workers.until(() -> !askers.isEmpty());
      Workers.until(() -> app.get("/actuator/hotpath/plans").body().contains("tableScan"));

      for (String format : new String[] {"json", "snapshot", "table", "csv"}) {
        assertThat(app.get("/actuator/hotpath/plans?format=" + format).body())
            .as(format)
            .contains("tableScan", "BADGE");
      }
      assertThat(app.get("/actuator/hotpath/findings?format=table").body())
          .contains("Plan:", "tableScan", "create index \"visit_badge_idx\"", "missing-index");
      // The explainer's own statements are not the application's.
      assertThat(app.report().sql()).noneMatch(row -> row.name().contains("explain"));
    }
    assertThat(askers).extracting(Thread::getName).containsExactly("hotpath-explainer");
    assertThat(askers).noneMatch(Thread::isAlive);
  }

  @Test
  void withoutThePropertyNothingCanAsk() {
    try (TestApp app = start(TestApp.plain(Desk.class))) {
      runSlowly(app);

      assertThat(app.context().getBeansOfType(Explainer.class)).isEmpty();
      assertThat(controls.sent).containsOnly(SQL, "7");
    }
  }

  private TestApp start(TestApp.Builder builder) {
    return WithDatabase.withPool(builder, "jdbc:h2:mem:explainer", controls).start();
  }

  private void runSlowly(TestApp app) {
    Desk desk = app.bean(Desk.class);
    desk.run("create table visit as select x as id, x as badge from system_range(1, 3000)");
    controls.sent.clear();
    controls.statementTime = Duration.ofMillis(60);
    for (int i = 0; i < 3; i++) {
      desk.run(SQL, 7);
    }
    controls.statementTime = Duration.ZERO;
  }
}
