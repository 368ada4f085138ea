package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.route.OutgoingCall;
import dev.hotpath.internal.instrument.route.ServedRequest;
import dev.hotpath.internal.instrument.route.VisitingSubscriber;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Operation;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.ExchangeFilterFunction;
import org.springframework.web.reactive.function.client.ExchangeFunction;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/** Times each subscription to a WebClient call, until its response body ends. */
final class WebClientFilter implements ExchangeFilterFunction {

  private static final String TEMPLATE = WebClient.class.getName() + ".uriTemplate";
  private static final String LINE = WebClientFilter.class.getName() + ".line";

  private final HttpCalls calls;

  WebClientFilter(HttpCalls calls) {
    this.calls = calls;
  }

  /** The user's code is on the stack while a call is put together, but seldom when it is sent. */
  void noteCallingLine(WebClient.RequestHeadersSpec<?> call) {
    ServedRequest served = ServedRequest.of(calls.recorder.stack());
    String line = served == null ? null : served.lineOfNextHttpCall();
    if (line != null) {
      call.attribute(LINE, line);
    }
  }

  @Override
  public Mono<ClientResponse> filter(ClientRequest request, ExchangeFunction next) {
    return Mono.deferContextual(context -> send(request, next, context));
  }

  private Mono<ClientResponse> send(
      ClientRequest request, ExchangeFunction next, ContextView context) {
    CallStack stack = calls.recorder.stack();
    ServedRequest served = context.getOrDefault(ServedRequest.class, ServedRequest.of(stack));
    Frame caller = context.getOrDefault(Frame.class, stack.continued());
    Operation row = calls.row(request.method().name(), request.url(), text(request, TEMPLATE));
    OutgoingCall call =
        OutgoingCall.begin(calls.recorder, row, served, caller, text(request, LINE));
    if (call == null) {
      return next.exchange(request);
    }
    return new Exchange(call, served, caller).watch(Mono.defer(() -> next.exchange(request)));
  }

  private static @Nullable String text(ClientRequest request, String attribute) {
    return request.attributes().get(attribute) instanceof String text ? text : null;
  }

  /** Ends the call before the signal goes on, so that it is counted before its request ends. */
  private static final class Exchange {

    private final OutgoingCall call;
    private final @Nullable ServedRequest served;
    private final @Nullable Frame caller;
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile boolean answered;
    private volatile boolean reading;

    Exchange(OutgoingCall call, @Nullable ServedRequest served, @Nullable Frame caller) {
      this.call = call;
      this.served = served;
      this.caller = caller;
    }

    Mono<ClientResponse> watch(Mono<ClientResponse> response) {
      Mono<ClientResponse> watched =
          response
              .map(this::withWatchedBody)
              .switchIfEmpty(Mono.fromRunnable(this::end))
              .doOnError(this::fail)
              .doOnCancel(this::cancel);
      return served == null
          ? watched
          : watched.transform(VisitingSubscriber.operator(served, caller));
    }

    private ClientResponse withWatchedBody(ClientResponse response) {
      answered = true;
      call.answered(response.statusCode().value());
      return response.mutate().body(this::watchBody).build();
    }

    /** Cancelling the body is how a reader says that it has enough, so it is an ordinary end. */
    private Flux<DataBuffer> watchBody(Flux<DataBuffer> body) {
      Flux<DataBuffer> watched =
          body.doOnSubscribe(subscription -> reading = true)
              .doOnError(this::fail)
              .doOnComplete(this::end)
              .doOnCancel(this::end);
      return served == null
          ? watched
          : watched.transform(VisitingSubscriber.operator(served, caller));
    }

    private void fail(Throwable cause) {
      call.fail(cause);
      end();
    }

    private void cancel() {
      if (!answered) {
        call.cancel();
      }
      if (!reading) {
        end();
      }
    }

    private void end() {
      if (ended.compareAndSet(false, true)) {
        call.end();
      }
    }
  }
}
