package dev.hotpath.internal.instrument.plan;

import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.live.BackgroundLoop;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;

/**
 * The thread that asks for plans, one a second at most. As a lifecycle bean, it stops before any
 * data source is closed.
 */
public final class Explainer implements SmartLifecycle {

  private static final long PAUSE_NS = TimeUnit.SECONDS.toNanos(1);

  private final LiveProfile profile;
  private final CostlyStatements statements;
  private volatile @Nullable BackgroundLoop loop;

  public Explainer(LiveProfile profile, CostlyStatements statements) {
    this.profile = profile;
    this.statements = statements;
  }

  @Override
  public void start() {
    loop =
        profile.startLoop(
            "hotpath-explainer",
            running -> {
              if (running.sleep(PAUSE_NS)) {
                statements.explainNext();
              }
            });
  }

  /** The thread is not interrupted, because that would close the files of an embedded database. */
  @Override
  public void stop() {
    BackgroundLoop running = loop;
    loop = null;
    if (running != null) {
      running.close();
    }
  }

  @Override
  public boolean isRunning() {
    return loop != null;
  }
}
