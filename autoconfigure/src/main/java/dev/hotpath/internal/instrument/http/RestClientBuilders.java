package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.CannotHookException;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.lang.reflect.Method;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClient.RequestHeadersSpec.ExchangeFunction;
import org.springframework.web.client.RestClient.RequestHeadersSpec.RequiredValueExchangeFunction;

/**
 * Wraps each {@code RestClient.Builder} bean, its clients and their requests, to find the calls of
 * {@code exchange} that leave the response open. Their observation stops before the body is read,
 * and Spring has no other hook that distinguishes them from ordinary calls.
 */
public final class RestClientBuilders extends BeanHook<RestClient.Builder> {

  private static final String SPRINGS_BUILDER =
      "org.springframework.web.client.DefaultRestClientBuilder";

  private final SingletonSupplier<HttpCalls> calls;

  public RestClientBuilders(Supplier<HttpCalls> calls) {
    super(
        RestClient.Builder.class,
        () -> calls.get().recorder.warnings(),
        new NotMeasured(
            "http-not-measured",
            "Responses that the clients of the builder '%s' leave open are timed only until their headers arrive"));
    this.calls = SingletonSupplier.of(calls);
  }

  @Override
  protected Object wrap(RestClient.Builder bean, String name) {
    Object target = Wrappers.unwrap(bean);
    if (!target.getClass().getName().equals(SPRINGS_BUILDER)) {
      throw new CannotHookException("it is not Spring's own builder, and must keep its class.");
    }
    return follow(RestClient.Builder.class, target);
  }

  private <T> T follow(Class<T> type, Object target) {
    return Wrappers.ofInterface(
        type, target, (method, arguments) -> call(target, method, arguments));
  }

  private @Nullable Object call(Object target, Method method, @Nullable Object[] arguments)
      throws Throwable {
    if (arguments.length == 2
        && arguments[0] instanceof ExchangeFunction<?> function
        && Boolean.FALSE.equals(arguments[1])) {
      return exchange(target, method, function);
    }
    Object result = Wrappers.forward(target, method, arguments);
    if (result == target) {
      return result;
    }
    if (target instanceof RestClient && result instanceof RestClient.RequestBodyUriSpec) {
      return follow(RestClient.RequestBodyUriSpec.class, result);
    }
    // Only the declared type tells a client from a value that an exchange function returned.
    Class<?> type = method.getReturnType();
    return result != null && (type == RestClient.class || type == RestClient.Builder.class)
        ? follow(type, result)
        : result;
  }

  private @Nullable Object exchange(Object request, Method method, ExchangeFunction<?> function)
      throws Throwable {
    try (OpenResponse open = new OpenResponse(calls.obtain())) {
      @SuppressWarnings("NullAway") // Spring itself checks for null where a value is required.
      RequiredValueExchangeFunction<Object> watching =
          (sent, response) -> function.exchange(sent, open.watch(sent, response));
      return Wrappers.forward(request, method, new Object[] {watching, false});
    }
  }
}
