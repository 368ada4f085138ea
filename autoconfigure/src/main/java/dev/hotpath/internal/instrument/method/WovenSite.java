package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.record.Frame;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import org.aopalliance.intercept.Joinpoint;
import org.aspectj.lang.JoinPoint.StaticPart;
import org.aspectj.lang.ProceedingJoinPoint;
import org.jspecify.annotations.Nullable;

/**
 * A woven method together with the class of the object that runs it. Several classes can inherit a
 * method, so sites form a short list.
 *
 * @param advice null if the rules leave the method out
 */
record WovenSite(
    StaticPart joinPoint,
    @Nullable Class<?> selfClass,
    @Nullable Method method,
    @Nullable MethodAdvice advice,
    @Nullable WovenSite next) {

  /** The advice, if it has counted this call and will not time it. */
  @Nullable MeasuredMethod skip() {
    return advice instanceof MeasuredMethod plain && plain.skips() ? plain : null;
  }

  @Nullable Frame enter() {
    if (advice instanceof MeasuredMethod plain) {
      return plain.enter();
    }
    return advice instanceof MeasuredFuture future ? future.method().enterAsync() : null;
  }

  void returned(Frame frame, @Nullable Object result) {
    if (advice instanceof MeasuredMethod plain) {
      plain.returned(frame, result);
    } else if (advice instanceof MeasuredFuture future) {
      future.returned(frame, result);
    }
  }

  @Nullable Object around(ProceedingJoinPoint call, WovenCalls calls) throws Throwable {
    if (advice == null || method == null) {
      return call.proceed();
    }
    boolean counted = calls.isCounted(this);
    calls.push(joinPoint);
    try {
      if (!counted) {
        return advice.measure(new WovenCall(call, method));
      }
      Object result = call.proceed();
      // This counts nothing, but removes the proxy's claim before a recursive call sees it.
      return advice instanceof MeasuredPublisher publisher
          ? publisher.returned(null, result)
          : result;
    } finally {
      calls.leave(joinPoint);
    }
  }

  private record WovenCall(ProceedingJoinPoint call, Method method) implements Joinpoint {

    @Override
    public @Nullable Object proceed() throws Throwable {
      return call.proceed();
    }

    @Override
    public @Nullable Object getThis() {
      return call.getThis();
    }

    @Override
    public AccessibleObject getStaticPart() {
      return method;
    }
  }
}
