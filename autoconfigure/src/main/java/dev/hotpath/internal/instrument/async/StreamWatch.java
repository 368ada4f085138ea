package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.Spliterator;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.BaseStream;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records a {@link Stream}'s terminal operation as a run. A {@code peek} sees the items, and a
 * proxy around each later stage sees the terminal operation. Rebuilding the stream from its
 * spliterator instead would buffer a {@code flatMap} and change what runs in parallel.
 */
public final class StreamWatch {

  /** The types that a stream's methods return. Each comes before the types that it extends. */
  private static final List<Class<?>> FORWARDED =
      List.of(
          Stream.class,
          IntStream.class,
          LongStream.class,
          DoubleStream.class,
          PrimitiveIterator.OfInt.class,
          PrimitiveIterator.OfLong.class,
          PrimitiveIterator.OfDouble.class,
          Iterator.class,
          Spliterator.OfInt.class,
          Spliterator.OfLong.class,
          Spliterator.OfDouble.class,
          Spliterator.class);

  private final AsyncRuns runs;
  private final WatchedName subject;
  private final AtomicBoolean begun = new AtomicBoolean();

  /** The number of iterators and spliterators that still have items. */
  private final AtomicInteger openCursors = new AtomicInteger();

  private volatile @Nullable StreamRun run;

  private StreamWatch(AsyncRuns runs, WatchedName subject) {
    this.runs = runs;
    this.subject = subject;
  }

  @SuppressWarnings("unchecked") // The proxy is a stream of the same items.
  public static <T extends @Nullable Object> Stream<T> of(
      AsyncRuns runs, WatchedName subject, Stream<T> stream) {
    if (stream == null) {
      return stream;
    }
    StreamWatch watch = new StreamWatch(runs, subject);
    return (Stream<T>) watch.wrapStage(stream.peek(watch::item));
  }

  private void item(@Nullable Object value) {
    StreamRun running = run;
    if (running != null) {
      running.item(value);
    }
  }

  private Object wrap(Object target, CallHandler handler) {
    try {
      for (Class<?> type : FORWARDED) {
        if (type.isInstance(target)) {
          return Wrappers.ofInterface(type, target, handler);
        }
      }
    } catch (RuntimeException | LinkageError fault) {
      runs.recorder().warnings().fault(fault);
    }
    return target;
  }

  /** Calls the target. If it throws, the given run fails. */
  private static @Nullable Object call(
      Object target, Method method, @Nullable Object[] arguments, @Nullable AsyncRun run)
      throws Throwable {
    try {
      return Wrappers.forward(target, method, arguments);
    } catch (Throwable failure) {
      if (run != null) {
        run.fail(failure);
      }
      throw failure;
    }
  }

  private Object wrapStage(Object stream) {
    return wrap(stream, (method, arguments) -> callStage(stream, method, arguments));
  }

  private @Nullable Object callStage(Object stream, Method method, @Nullable Object[] arguments)
      throws Throwable {
    String name = method.getName();
    StreamRun running = run;
    if (name.equals("close") && running != null) {
      running.cancel();
    }
    if (BaseStream.class.isAssignableFrom(method.getReturnType())) {
      Object next = call(stream, method, arguments, null);
      return next == stream || next == null ? stream : wrapStage(next);
    }
    boolean terminal = !name.equals("close") && !name.equals("isParallel");
    return terminal && begun.compareAndSet(false, true)
        ? consume(stream, method, arguments)
        : call(stream, method, arguments, null);
  }

  private @Nullable Object consume(Object stream, Method terminal, @Nullable Object[] arguments)
      throws Throwable {
    StreamRun started = runs.startStream(subject, null, runs.now());
    run = started;
    Object result = call(stream, terminal, arguments, started);
    if (started == null) {
      return result;
    }
    String name = terminal.getName();
    if (result != null && (name.equals("iterator") || name.equals("spliterator"))) {
      return wrap(result, new Cursor(result, started));
    }
    started.complete();
    return result;
  }

  /** An iterator or a spliterator, through which the caller pulls the items. */
  private final class Cursor implements CallHandler {
    private final Object cursor;
    private final StreamRun pulled;
    private boolean exhausted;

    Cursor(Object cursor, StreamRun pulled) {
      this.cursor = cursor;
      this.pulled = pulled;
      openCursors.incrementAndGet();
    }

    @Override
    public @Nullable Object handle(Method method, @Nullable Object[] arguments) throws Throwable {
      String name = method.getName();
      // These two throw to say that the stream is unsorted or read-only.
      boolean pulls = !name.equals("getComparator") && !name.equals("remove");
      Object result = call(cursor, method, arguments, pulls ? pulled : null);
      if (name.equals("trySplit") && result != null) {
        return wrap(result, new Cursor(result, pulled));
      }
      boolean atEnd =
          name.equals("forEachRemaining")
              || ((name.equals("hasNext") || name.equals("tryAdvance"))
                  && Boolean.FALSE.equals(result));
      if (atEnd && !exhausted) {
        exhausted = true;
        if (openCursors.decrementAndGet() == 0) {
          pulled.complete();
        }
      }
      return result;
    }
  }
}
