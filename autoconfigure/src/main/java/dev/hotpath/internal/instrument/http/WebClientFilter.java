package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.async.ContextSubscriber;
import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.timeout.CallTimeout;
import dev.hotpath.internal.instrument.timeout.WebClientTimeout;
import dev.hotpath.internal.record.row.Operation;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpHeaders;
import org.springframework.web.reactive.function.BodyInserters;
import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.ExchangeFilterFunction;
import org.springframework.web.reactive.function.client.ExchangeFunction;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Times each subscription to a WebClient call, until its response body ends. */
final class WebClientFilter implements ExchangeFilterFunction {

  private static final String TEMPLATE = WebClient.class.getName() + ".uriTemplate";
  private static final String LINE = WebClientFilter.class.getName() + ".line";

  private final HttpCalls calls;

  WebClientFilter(HttpCalls calls) {
    this.calls = calls;
  }

  /** The user's code is on the stack when a request is built, but seldom when it is sent. */
  void captureCallingLine(WebClient.RequestHeadersSpec<?> call) {
    RootCall root = RootCall.of(calls.recorder.stack());
    String line = root == null ? null : root.lineOfNextCall();
    if (line != null) {
      call.attribute(LINE, line);
    }
  }

  @Override
  public Mono<ClientResponse> filter(ClientRequest request, ExchangeFunction next) {
    return new Mono<>() {
      @Override
      public void subscribe(CoreSubscriber<? super ClientResponse> subscriber) {
        Mono.defer(() -> send(request, next, subscriber)).subscribe(subscriber);
      }
    };
  }

  private Mono<ClientResponse> send(
      ClientRequest request, ExchangeFunction next, CoreSubscriber<?> subscriber) {
    CallContext waiting = ContextSubscriber.callerOf(subscriber);
    CallContext caller = waiting != null ? waiting : CallContext.current(calls.recorder);
    Operation row = calls.row(request.method().name(), request.url(), text(request, TEMPLATE));
    OutgoingCall call;
    Exchange exchange = null;
    try (CallScope scope = CallContext.scopeOf(caller)) {
      call = OutgoingCall.enter(calls.recorder, row, HttpCalls.KIND, text(request, LINE));
      if (call != null) {
        HttpCalls.describe(
            call,
            request.method().name(),
            request.url(),
            each -> {
              request.headers().forEach(each);
              request.cookies().forEach(each);
              // A body's content type is only set when it is written.
              if (request.body() != BodyInserters.empty()) {
                each.accept(HttpHeaders.CONTENT_TYPE, List.of());
              }
            });
        exchange =
            new Exchange(
                call,
                caller,
                new WebClientTimeout(request, next, subscriber, Thread.currentThread()));
        call.sentBy(exchange);
        call.detachAsCallee();
      }
    }
    if (call == null || exchange == null) {
      return next.exchange(request);
    }
    calls.pools.watch(call, next, request.url());
    // The response may arrive before the thread that blocks on it has parked.
    if (caller != null && caller.isRootOnThread() && ContextSubscriber.isBlockedOn(subscriber)) {
      call.markAwaited();
    }
    return exchange.watch(Mono.defer(() -> next.exchange(request)));
  }

  private static @Nullable String text(ClientRequest request, String attribute) {
    return request.attributes().get(attribute) instanceof String text ? text : null;
  }

  /** Ends the call before passing on the signal, so that it is counted before its request ends. */
  private static final class Exchange implements CallTimeout.Source {

    private final OutgoingCall call;
    private final @Nullable CallContext caller;
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile boolean reading;

    /**
     * Is null once the response has come. Its body may never be read, and must not keep the
     * request.
     */
    private volatile @Nullable WebClientTimeout unanswered;

    Exchange(OutgoingCall call, @Nullable CallContext caller, WebClientTimeout unanswered) {
      this.call = call;
      this.caller = caller;
      this.unanswered = unanswered;
    }

    @Override
    public @Nullable CallTimeout timeout() {
      WebClientTimeout waiting = unanswered;
      return waiting == null ? null : waiting.timeout();
    }

    Mono<ClientResponse> watch(Mono<ClientResponse> response) {
      Mono<ClientResponse> watched =
          response
              .map(this::withWatchedBody)
              .switchIfEmpty(Mono.fromRunnable(this::end))
              .doOnError(this::fail)
              .doOnCancel(this::cancel);
      return caller == null ? watched : watched.transform(ContextSubscriber.operator(caller));
    }

    private ClientResponse withWatchedBody(ClientResponse response) {
      unanswered = null;
      HttpCalls.answered(call, response.statusCode().value());
      List<String> types = response.headers().header(HttpHeaders.CONTENT_TYPE);
      if (types.stream()
          .anyMatch(type -> type.contains("event-stream") || type.contains("ndjson"))) {
        call.markStreaming();
      }
      return response.mutate().body(this::watchBody).build();
    }

    /** A reader cancels the body when it has read enough, so that counts as a normal end. */
    private Flux<DataBuffer> watchBody(Flux<DataBuffer> body) {
      Flux<DataBuffer> watched =
          body.doOnSubscribe(subscription -> reading = true)
              .doOnError(this::fail)
              .doOnComplete(this::end)
              .doOnCancel(this::end);
      return caller == null ? watched : watched.transform(ContextSubscriber.operator(caller));
    }

    private void fail(Throwable cause) {
      call.fail(cause);
      end();
    }

    private void cancel() {
      if (unanswered != null) {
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
