package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import java.lang.ref.WeakReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.reactive.function.client.WebClient;

/**
 * Adds the filter to each WebClient builder bean. Boot's own customizer type differs by version.
 */
public final class WebClientBuilders extends BeanHook<WebClient.Builder> {

  private final SingletonSupplier<WebClientFilter> filter;

  public WebClientBuilders(Supplier<HttpCalls> calls) {
    super(
        WebClient.Builder.class,
        () -> calls.get().recorder.warnings(),
        new NotMeasured(
            "http-not-measured", "The calls of the WebClient builder '%s' are not measured"));
    this.filter = SingletonSupplier.of(() -> new WebClientFilter(calls.get()));
  }

  @Override
  protected void change(WebClient.Builder builder, String name) {
    WebClientFilter timing = filter.obtain();
    builder.filters(
        filters -> {
          // A builder may be a copy or outlive its context, and must not get two filters.
          if (!filters.contains(timing)) {
            filters.removeIf(WebClientFilter.class::isInstance);
            filters.add(0, timing);
            builder.defaultRequest(capturingCallingLine(new WeakReference<>(timing)));
          }
        });
  }

  /** A default request cannot be removed, so it must not keep a closed context alive. */
  private static Consumer<WebClient.RequestHeadersSpec<?>> capturingCallingLine(
      WeakReference<WebClientFilter> filter) {
    return call -> {
      WebClientFilter timing = filter.get();
      if (timing != null) {
        timing.captureCallingLine(call);
      }
    };
  }
}
