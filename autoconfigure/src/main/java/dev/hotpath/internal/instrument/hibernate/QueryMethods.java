package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.root.CallingLine;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.cause.Callers;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the method that runs a query. It takes one stack for each root and statement. */
final class QueryMethods {

  private static final int MOST_KNOWN = 2000;
  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /**
   * @param name such as {@code OwnerRepository.findAll}
   * @param line the application's innermost line
   */
  record QueryMethod(String name, boolean inRepository, boolean isNative, @Nullable String line) {}

  private static final QueryMethod UNKNOWN = new QueryMethod("", false, false, null);

  final Recorder recorder;
  private final CallingLine lines;
  private final Map<List<String>, QueryMethod> known = new ConcurrentHashMap<>();

  QueryMethods(Recorder recorder) {
    this.recorder = recorder;
    this.lines = new CallingLine(recorder.applicationCode());
  }

  /** Ask while the query runs. The name is empty if it is not known. */
  QueryMethod of(RootCall root, String statement) {
    List<String> key = List.of(root.operation().id(), statement);
    QueryMethod method = known.get(key);
    if (method == null && known.size() < MOST_KNOWN) {
      method = recorder.unattributed(this::find);
      known.put(key, method);
    }
    return method == null ? UNKNOWN : method;
  }

  private QueryMethod find() {
    String line = lines.find();
    String own = line == null ? "" : Callers.methodOf(line);
    String ownClass = line == null ? "" : own.substring(0, Math.max(0, own.lastIndexOf('.')));
    List<StackWalker.StackFrame> frames =
        WALKER.walk(all -> all.takeWhile(frame -> !frame.getClassName().equals(ownClass)).toList());
    boolean isNative =
        frames.stream().anyMatch(frame -> frame.getClassName().endsWith(".NativeQueryImpl"));
    for (StackWalker.StackFrame frame : frames) {
      Class<?> type = frame.getDeclaringClass();
      if (Proxy.isProxyClass(type) && isRepository(type)) {
        String name = type.getInterfaces()[0].getSimpleName() + "." + frame.getMethodName();
        return new QueryMethod(name, true, isNative, line);
      }
    }
    int start = Math.max(ownClass.lastIndexOf('.'), ownClass.lastIndexOf('$')) + 1;
    return new QueryMethod(own.substring(start), false, isNative, line);
  }

  private static boolean isRepository(Class<?> proxy) {
    return Stream.of(proxy.getInterfaces())
        .anyMatch(type -> type.getName().equals("org.springframework.data.repository.Repository"));
  }
}
