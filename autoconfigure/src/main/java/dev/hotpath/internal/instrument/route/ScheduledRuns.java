package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import java.lang.reflect.Method;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.scheduling.support.ScheduledTaskObservationContext;

/** Treats each run of a {@code @Scheduled} method as a request, with no proxy on its bean. */
public final class ScheduledRuns implements ObservationHandler<ScheduledTaskObservationContext> {

  private static final String NOT_FOLLOWED = "scheduled-not-followed";

  private final Roots roots;
  private final Predicate<Runnable> afterCurrentTask;

  /**
   * @param afterCurrentTask runs an action when this thread's task ends, or returns false if it
   *     cannot
   */
  public ScheduledRuns(Roots roots, Predicate<Runnable> afterCurrentTask) {
    this.roots = roots;
    this.afterCurrentTask = afterCurrentTask;
  }

  @Override
  public boolean supportsContext(Observation.Context context) {
    return context instanceof ScheduledTaskObservationContext;
  }

  @Override
  public void onStart(ScheduledTaskObservationContext context) {
    Method method = context.getMethod();
    boolean reactive = isReactive(method);
    String name = "@Scheduled " + context.getTargetClass().getName() + "." + method.getName();
    RootCall root = roots.enter(roots.declared(name));
    if (root == null) {
      return;
    }
    Run run = new Run(root);
    context.put(Run.class, run);
    if (!reactive) {
      return;
    }
    root.detach();
    // Spring subscribes right after this, and reports nothing when that returns.
    if (afterCurrentTask.test(run::leaveThread)) {
      run.scope = root.context().makeCurrent();
    } else if (!roots.recorder().warnings().has(NOT_FOLLOWED, name)) {
      roots
          .recorder()
          .warnings()
          .warnForGood(
              NOT_FOLLOWED,
              name,
              ("The SQL and HTTP calls of '%s' do not count in its row, because the method is"
                      + " reactive and its scheduler is not watched. Run it on a ThreadPoolTaskScheduler"
                      + " bean, with profiling.executors.enabled=true. Such a bean replaces Spring"
                      + " Boot's scheduler for every @Scheduled method, and has one thread unless you"
                      + " set its pool size.")
                  .formatted(name));
    }
  }

  @Override
  public void onStop(ScheduledTaskObservationContext context) {
    if (context.remove(Run.class) instanceof Run run) {
      run.leaveThread();
      run.root.fail(context.getError());
      run.root.end(!context.isComplete() && context.getError() == null, run.root.error(), null);
    }
  }

  /** The only parameter that such a method can have is that of a suspending function. */
  private static boolean isReactive(Method method) {
    return method.getParameterCount() > 0
        || ReactiveAdapterRegistry.getSharedInstance().getAdapter(method.getReturnType()) != null;
  }

  /** One run, and the scheduler's thread that works for it until it ends or the thread moves on. */
  private static final class Run {
    final RootCall root;
    final Thread thread = Thread.currentThread();
    @Nullable CallScope scope;

    Run(RootCall root) {
      this.root = root;
    }

    void leaveThread() {
      if (Thread.currentThread() == thread && scope != null) {
        scope.close();
        scope = null;
      }
    }
  }
}
