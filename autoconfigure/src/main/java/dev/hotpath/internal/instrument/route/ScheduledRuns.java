package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.CallStack;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.scheduling.support.ScheduledTaskObservationContext;

/** Treats each run of a {@code @Scheduled} method as a request, with no proxy on its bean. */
public final class ScheduledRuns implements ObservationHandler<ScheduledTaskObservationContext> {

  /** A run that blocks has the stack that it is on, and the context that it replaced. */
  private record Run(ServedRequest served, @Nullable CallStack stack, @Nullable Object outer) {}

  private final Routes routes;

  public ScheduledRuns(Routes routes) {
    this.routes = routes;
  }

  @Override
  public boolean supportsContext(Observation.Context context) {
    return context instanceof ScheduledTaskObservationContext;
  }

  @Override
  public void onStart(ScheduledTaskObservationContext context) {
    Method method = context.getMethod();
    CallStack stack = isReactive(method) ? null : routes.recorder.stack();
    ServedRequest served = stack == null ? routes.begin() : routes.enter();
    if (served == null) {
      return;
    }
    served.routeTo(
        routes.declared(
            "@Scheduled " + context.getTargetClass().getName() + "." + method.getName()));
    context.put(Run.class, new Run(served, stack, stack == null ? null : stack.context()));
    if (stack != null) {
      stack.setContext(served);
    }
  }

  @Override
  public void onStop(ScheduledTaskObservationContext context) {
    if (context.remove(Run.class) instanceof Run run) {
      if (run.stack() != null) {
        run.stack().setContext(run.outer());
      }
      run.served().fail(context.getError());
      run.served().end(0, !context.isComplete() && context.getError() == null);
    }
  }

  /** The only parameter that such a method can have is that of a suspending function. */
  private static boolean isReactive(Method method) {
    return method.getParameterCount() > 0
        || ReactiveAdapterRegistry.getSharedInstance().getAdapter(method.getReturnType()) != null;
  }
}
