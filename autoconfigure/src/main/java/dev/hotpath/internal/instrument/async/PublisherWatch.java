package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.usage.UsageAccount;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import reactor.core.CorePublisher;
import reactor.core.CoreSubscriber;
import reactor.core.Exceptions;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxOperator;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoOperator;
import reactor.util.context.Context;

/** Records each subscription to a {@code Mono} or a {@code Flux} as a run. It needs Reactor. */
public final class PublisherWatch {

  private final AsyncRuns runs;
  private final WatchedName subject;
  private final @Nullable Operation operation;
  private final @Nullable Object claimKey;
  private final AtomicReference<Frame.@Nullable Preparation> assembly;

  /**
   * Creates the watch for one publisher that a measured method returned.
   *
   * @param operation the method's row, in which each subscription is a call
   * @param assembly the time in the method itself, which goes to the first subscription
   * @param claimKey subscriptions that were {@linkplain #claim claimed} with it are left alone
   */
  public PublisherWatch(
      AsyncRuns runs,
      WatchedName subject,
      @Nullable Operation operation,
      Frame.@Nullable Preparation assembly,
      @Nullable Object claimKey) {
    this.runs = runs;
    this.subject = subject;
    this.operation = operation;
    this.assembly = new AtomicReference<>(assembly);
    this.claimKey = claimKey;
  }

  /** Returns an operator for {@code Mono.transform}. */
  public static <T> UnaryOperator<Mono<T>> ofMono(AsyncRuns runs, WatchedName subject) {
    return new PublisherWatch(runs, subject, null, null, null)::watchMono;
  }

  /** Returns an operator for {@code Flux.transform}. */
  public static <T> UnaryOperator<Flux<T>> ofFlux(AsyncRuns runs, WatchedName subject) {
    return new PublisherWatch(runs, subject, null, null, null)::watchFlux;
  }

  /** Returns whether {@link #watch} supports the result's type. */
  public static boolean canWatch(@Nullable Object result) {
    return result instanceof Mono || result instanceof Flux;
  }

  /** Tells the next watch upstream that has this key that the subscription is counted already. */
  public static @Nullable Object claim(@Nullable Object result, Object key) {
    if (result instanceof Mono<?> mono) {
      return mono.contextWrite(context -> context.put(key, true));
    }
    return result instanceof Flux<?> flux
        ? flux.contextWrite(context -> context.put(key, true))
        : result;
  }

  /** Returns anything but a {@code Mono} or a {@code Flux} as it is. */
  public @Nullable Object watch(@Nullable Object result) {
    if (result instanceof Mono<?> mono) {
      return watchMono(mono);
    }
    return result instanceof Flux<?> flux ? watchFlux(flux) : result;
  }

  private <T> Mono<T> watchMono(Mono<T> mono) {
    return new WatchedMono<>(mono);
  }

  private <T> Flux<T> watchFlux(Flux<T> flux) {
    return new FluxOperator<T, T>(flux) {
      @Override
      public void subscribe(CoreSubscriber<? super T> actual) {
        subscribeTo(source, actual, false);
      }
    };
  }

  private <T> void subscribeTo(
      CorePublisher<? extends T> source, CoreSubscriber<? super T> actual, boolean single) {
    Context context = actual.currentContext();
    if (claimKey != null && context.hasKey(claimKey)) {
      source.subscribe(new WatchingSubscriber<T>(actual, context.delete(claimKey), null));
      return;
    }
    if (operation == null) {
      source.subscribe(new WatchingSubscriber<T>(actual, null, startRun(null, single)));
      return;
    }
    Recorder recorder = runs.recorder();
    CallContext caller = ContextSubscriber.callerOf(actual);
    try (CallScope scope = CallContext.scopeOf(caller)) {
      Frame call = enter(caller != null);
      if (call == null) {
        source.subscribe(new WatchingSubscriber<T>(actual, null, null));
        return;
      }
      try {
        CallContext own =
            new CallContext(recorder, RootCall.of(recorder.stack()), call, call.account());
        // The key is replaced but never added, so upstream sees the same keys as without us.
        Context upstream =
            context.hasKey(CallContext.class) ? context.put(CallContext.class, own) : null;
        source.subscribe(
            new WatchingSubscriber<T>(
                new ContextSubscriber<T>(actual, own, own.chargingCaller()),
                upstream,
                startRun(call, single)));
      } finally {
        call.detach();
      }
    }
  }

  private @Nullable Frame enter(boolean awaited) {
    Frame call = operation == null ? null : runs.recorder().enter(operation);
    return call == null ? null : call.startAsync(awaited).openAccount();
  }

  private @Nullable AsyncRun startRun(@Nullable Frame call, boolean single) {
    Frame.Preparation earlier = assembly.getAndSet(null);
    long start = call == null ? runs.now() : call.start();
    if (call != null && earlier != null) {
      call.include(earlier);
      start -= earlier.durationNs();
      UsageAccount account = call.account();
      if (account != null) {
        account.include(earlier.account());
      }
    }
    return single ? runs.startFuture(subject, call, start) : runs.startStream(subject, call, start);
  }

  /**
   * {@code Mono.just} and similar sources answer {@code block} without subscribing. Blocking on
   * them is therefore allowed in an event loop, where any other {@code Mono} throws. This class
   * keeps that behaviour.
   */
  private final class WatchedMono<T> extends MonoOperator<T, T> {
    private final boolean answersAtOnce;

    WatchedMono(Mono<T> source) {
      super(source);
      answersAtOnce =
          source instanceof Callable
              || (source instanceof WatchedMono<?> watched && watched.answersAtOnce);
    }

    @Override
    public void subscribe(CoreSubscriber<? super T> actual) {
      subscribeTo(source, actual, true);
    }

    @Override
    public @Nullable T block() {
      return answersAtOnce ? asRun(source::block) : super.block();
    }

    @Override
    public @Nullable T block(Duration timeout) {
      return answersAtOnce ? asRun(() -> source.block(timeout)) : super.block(timeout);
    }

    private @Nullable T asRun(Supplier<@Nullable T> answer) {
      Frame call = enter(false);
      AsyncRun run = startRun(call, true);
      if (run == null) {
        return answer.get();
      }
      try {
        T value = answer.get();
        run.item(value == null ? AsyncRun.NOTHING : value);
        return value;
      } catch (Throwable failure) {
        run.fail(Exceptions.unwrap(failure));
        throw failure;
      } finally {
        if (call != null) {
          call.detach();
        }
      }
    }
  }
}
