package dev.hotpath.internal.instrument.messaging;

import dev.hotpath.internal.instrument.hook.FieldCopier;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.row.Operation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ReactiveAdapterRegistry;

/** Makes each call of one listener method a root. */
public final class ListenerCalls {
  private static final NotMeasured NOT_MEASURED =
      new NotMeasured("listener-not-measured", "'%s' is not measured");

  private final Roots roots;
  private final Operation row;
  private final UnaryOperator<@Nullable Object> returnValue;

  /**
   * @param returnValue finds what the listener returned in the result of its invoker
   */
  public ListenerCalls(Roots roots, String name, UnaryOperator<@Nullable Object> returnValue) {
    this.roots = roots;
    this.row = roots.declared(name);
    this.returnValue = returnValue;
  }

  /** A wrapper for the object that Spring calls the listener through. */
  public Object around(Object invoker) {
    Object wrapper =
        Wrappers.ofClass(
            invoker.getClass(),
            List.of(),
            invoker,
            (method, arguments) ->
                method.getName().equals("invoke")
                    ? invoke(invoker, method, arguments)
                    : Wrappers.forward(invoker, method, arguments));
    new FieldCopier(wrapper).copy();
    return wrapper;
  }

  private @Nullable Object invoke(Object invoker, Method method, @Nullable Object[] arguments)
      throws Throwable {
    RootCall root = roots.enter(row);
    if (root == null) {
      return Wrappers.forward(invoker, method, arguments);
    }
    Object result;
    try {
      result = Wrappers.forward(invoker, method, arguments);
    } catch (Throwable failure) {
      root.fail(failure);
      root.end();
      throw failure;
    }
    Object value = returnValue.apply(result);
    if (value instanceof CompletionStage<?> stage) {
      endWith(stage, root.detach());
      return result;
    }
    if (value != null
        && ReactiveAdapterRegistry.getSharedInstance().getAdapter(value.getClass()) != null) {
      root.ignore();
      warnNotMeasured(
          "it is reactive, and its work begins after it returns. Return a CompletableFuture instead.");
    }
    root.end();
    return result;
  }

  void warnNotMeasured(String reasonAndRemedy) {
    NOT_MEASURED.warn(roots.recorder().warnings(), row.id(), reasonAndRemedy);
  }

  private static void endWith(CompletionStage<?> stage, RootCall root) {
    stage.whenComplete(
        (value, failure) -> {
          root.fail(
              failure instanceof CompletionException && failure.getCause() != null
                  ? failure.getCause()
                  : failure);
          root.end(failure instanceof CancellationException, root.error(), null);
        });
  }
}
