package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.record.row.Operation;
import feign.Capability;
import feign.Client;
import feign.MethodMetadata;
import feign.Request;
import feign.RequestTemplate;
import feign.Response;
import java.net.URI;
import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Times Feign's clients. Spring Cloud gives every capability bean to each of them. Feign's own
 * observations are not used, because they need a library that few applications have.
 */
public final class FeignClients implements Capability {

  private final HttpCalls calls;

  public FeignClients(HttpCalls calls) {
    this.calls = calls;
  }

  @Override
  public Client enrich(Client client) {
    return (request, options) -> {
      OutgoingCall call = enter(request, options, client);
      if (call == null) {
        return client.execute(request, options);
      }
      try {
        Response response = client.execute(request, options);
        HttpCalls.answered(call, response.status());
        return response;
      } catch (Throwable thrown) {
        call.fail(thrown);
        throw thrown;
      } finally {
        call.end();
      }
    };
  }

  private @Nullable OutgoingCall enter(Request request, Request.Options options, Client client) {
    RequestTemplate sent = request.requestTemplate();
    MethodMetadata method = sent == null ? null : sent.methodMetadata();
    try {
      URI uri = URI.create(request.url());
      Operation row =
          calls.row(
              request.httpMethod().name(), uri, method == null ? null : method.template().path());
      OutgoingCall call = OutgoingCall.enter(calls.recorder, row, HttpCalls.KIND);
      if (call != null) {
        call.sentBy(options);
        calls.pools.watch(call, client, uri);
      }
      if (call != null && request.body() == null) {
        HttpCalls.describe(
            call,
            request.httpMethod().name(),
            uri,
            each ->
                request.headers().forEach((name, all) -> each.accept(name, new ArrayList<>(all))));
      }
      return call;
    } catch (IllegalArgumentException invalidUrl) {
      // The client decides what such a URL means.
      return null;
    }
  }
}
