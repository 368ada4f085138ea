package dev.hotpath.internal.instrument.allocation;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Fields;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import jdk.jfr.consumer.RecordedClass;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedThread;
import jdk.jfr.consumer.RecordingStream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.Type;

/**
 * A flight recording of our own, which is read while it runs. It has its own settings and limits,
 * so other recordings keep theirs. Its files go when it is closed.
 */
final class AllocationRecording implements AutoCloseable {

  private static final String SAMPLE = "jdk.ObjectAllocationSample";
  private static final String STALL = "jdk.ZAllocationStall";
  private static final long MOST_FILE_BYTES = 16L << 20;

  private final RecordingStream stream = new RecordingStream();
  private final AllocationStore store;
  private final RecordedStacks stacks;
  private final RecordingClock clock;

  /** The first sample of such a thread also stands for all that it allocated before we began. */
  private final Set<Long> olderThreads = new HashSet<>();

  AllocationRecording(Recorder recorder, AllocationStore store) {
    this.store = store;
    this.stacks = new RecordedStacks(recorder.applicationCode());
    this.clock = new RecordingClock(stream);
    stream.setMaxSize(MOST_FILE_BYTES);
    stream.setMaxAge(Duration.ofMinutes(1));
    stream.setOrdered(false);
    stream.enable(SAMPLE).with("throttle", "100/s").withStackTrace();
    stream.enable(STALL).withThreshold(Duration.ZERO);
    stream.onEvent(SAMPLE, this::addSample);
    stream.onEvent(STALL, this::addStall);
    stream.onError(recorder.warnings()::fault);
  }

  /** Returns once the recording has been closed or stopped. */
  void run() {
    for (long id : ManagementFactory.getThreadMXBean().getAllThreadIds()) {
      olderThreads.add(id);
    }
    stream.start();
  }

  @Override
  public void close() {
    clock.close();
    stream.close();
  }

  private void addSample(RecordedEvent event) {
    RecordedThread thread = event.getThread();
    long id = thread == null ? -1 : thread.getJavaThreadId();
    if (!olderThreads.remove(id) && clock.isSet()) {
      store.addSample(
          id,
          clock.nanoTimeOf(event),
          nameOf(event.getClass("objectClass")),
          stacks.of(event.getStackTrace()),
          Math.max(0, event.getLong("weight")));
    }
  }

  private void addStall(RecordedEvent event) {
    RecordedThread thread = event.getThread();
    if (thread != null && clock.isSet()) {
      long nanos = event.getDuration().toNanos();
      store.addStall(thread.getJavaThreadId(), clock.nanoTimeOf(event) + nanos / 2, nanos);
    }
  }

  /** As in source code, such as {@code byte[]}. The name of a lambda loses its address. */
  private static String nameOf(@Nullable RecordedClass type) {
    if (type == null) {
      return Fields.OTHER;
    }
    String name = type.getName();
    int lambda = name.indexOf("$$Lambda");
    if (lambda >= 0) {
      return (name.substring(0, lambda) + "$$Lambda").intern();
    }
    return (name.startsWith("[") ? Type.getType(name).getClassName() : name).intern();
  }
}
