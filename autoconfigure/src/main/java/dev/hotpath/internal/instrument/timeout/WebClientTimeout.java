package dev.hotpath.internal.instrument.timeout;

import static dev.hotpath.internal.instrument.timeout.ClientFields.isFrom;

import dev.hotpath.internal.instrument.async.ContextSubscriber;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.ExchangeFunction;
import reactor.core.CoreSubscriber;
import reactor.core.Scannable;

/**
 * The time-out of a WebClient call that waits for its response.
 *
 * @param thread the one that subscribed
 */
public record WebClientTimeout(
    ClientRequest request, ExchangeFunction next, CoreSubscriber<?> subscriber, Thread thread)
    implements CallTimeout.Source {

  private static final int MOST_OPERATORS = 200;

  @Override
  public @Nullable CallTimeout timeout() {
    // Such a callback is how one request gets a time-out of its own.
    CallTimeout timeout = request.httpRequest() == null ? HttpTimeouts.of(next) : null;
    return timeout != null && timeout.isNone() && callerMayGiveUp() ? null : timeout;
  }

  /** Neither {@code timeout} nor {@code block} keeps its duration where it could be read. */
  private boolean callerMayGiveUp() {
    Scannable start = Scannable.from(subscriber);
    return Stream.of(Stream.of(start), start.actuals(), start.parents())
            .flatMap(operators -> operators.limit(MOST_OPERATORS))
            .anyMatch(operator -> isFrom(operator, "reactor.core.publisher.FluxTimeout"))
        || (ContextSubscriber.isBlockedOn(subscriber) && thread.getState() != Thread.State.WAITING);
  }
}
