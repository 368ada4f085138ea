package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.record.row.Operation;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import java.io.IOException;
import org.springframework.http.client.ClientHttpRequest;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.observation.ClientRequestObservationContext;

/**
 * Times RestClient and RestTemplate through the observations that Boot's builders turn on. An
 * interceptor would make them buffer every request body, and would not see RestTemplate's template.
 */
public final class BlockingClients implements ObservationHandler<ClientRequestObservationContext> {

  private final HttpCalls calls;

  public BlockingClients(HttpCalls calls) {
    this.calls = calls;
  }

  @Override
  public boolean supportsContext(Observation.Context context) {
    return context instanceof ClientRequestObservationContext;
  }

  @Override
  public void onStart(ClientRequestObservationContext context) {
    ClientHttpRequest request = context.getCarrier();
    if (request == null) {
      return;
    }
    Operation row =
        calls.row(request.getMethod().name(), request.getURI(), context.getUriTemplate());
    OutgoingCall call = OutgoingCall.enter(calls.recorder, row, HttpCalls.KIND);
    if (call != null) {
      call.sentBy(request);
      context.put(OutgoingCall.class, call);
      calls.pools.watch(call, request, request.getURI());
    }
  }

  @Override
  public void onStop(ClientRequestObservationContext context) {
    if (!(context.remove(OutgoingCall.class) instanceof OutgoingCall call)) {
      return;
    }
    Throwable failure = context.getError();
    ClientHttpResponse response = context.getResponse();
    try {
      if (failure != null) {
        call.fail(failure);
      } else if (response != null) {
        HttpCalls.answered(call, response.getStatusCode().value());
      }
    } catch (IOException | RuntimeException noStatus) {
      call.fail(noStatus);
    }
    ClientHttpRequest request = context.getCarrier();
    if (request != null && failure == null) {
      HttpCalls.describe(
          call, request.getMethod().name(), request.getURI(), request.getHeaders()::forEach);
    }
    OpenResponse open =
        failure != null || request == null ? null : calls.openResponses.get(request);
    if (open != null) {
      open.continueCall(call);
    } else {
      call.end();
    }
  }
}
