package dev.hotpath.benchmark;

import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordingFile;
import one.profiler.AsyncProfiler;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.util.FileSystemUtils;

/** Runs async-profiler in wall-clock mode, on each thread only while it is in a request. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class AsyncProfilerRecording implements Filter {
  private static final Pattern WALK_TIME = Pattern.compile("avg time = (\\d+) ns");

  private final AsyncProfiler profiler = AsyncProfiler.getInstance();
  private final Path folder = Files.createTempDirectory("async-profiler");
  private final Path recording = folder.resolve("wall.jfr");
  private final Path log = folder.resolve("log.txt");

  /**
   * @param stacks each has the innermost frame first
   * @param walkNs the mean time that walking a stack took
   */
  record Result(List<List<CodeFrame>> stacks, long walkNs) {}

  AsyncProfilerRecording() throws IOException {}

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    profiler.addThread(Thread.currentThread());
    try {
      chain.doFilter(request, response);
    } finally {
      profiler.removeThread(Thread.currentThread());
    }
  }

  /** Of its formats, only JFR has line numbers. Without batches, each event is one stack. */
  void start() throws IOException {
    profiler.execute(
        "start,event=wall,interval=10ms,nobatch,filter,cstack=no,features=stats,jfr,file=%s,log=%s"
            .formatted(recording, log));
  }

  Result stop(ApplicationCode code) throws IOException {
    profiler.stop();
    List<List<CodeFrame>> stacks = new ArrayList<>();
    for (RecordedEvent event : RecordingFile.readAllEvents(recording)) {
      if (event.getEventType().getName().equals("jdk.ExecutionSample")) {
        stacks.add(framesOf(event, code));
      }
    }
    // A signal may arrive after its thread has left the request.
    String filter = getClass().getName() + ".doFilter";
    stacks.removeIf(stack -> stack.stream().noneMatch(frame -> frame.method().equals(filter)));
    String logged = Files.readString(log);
    FileSystemUtils.deleteRecursively(folder);
    Matcher walkTime = WALK_TIME.matcher(logged);
    if (!walkTime.find()) {
      throw new IllegalStateException("The log of async-profiler has no time: " + logged);
    }
    return new Result(stacks, Long.parseLong(walkTime.group(1)));
  }

  /** Leaves out the JVM's stubs and the hidden classes of lambdas, as a stack trace does. */
  private static List<CodeFrame> framesOf(RecordedEvent event, ApplicationCode code) {
    List<CodeFrame> frames = new ArrayList<>();
    for (RecordedFrame frame : event.getStackTrace().getFrames()) {
      String type = frame.getMethod().getType().getName();
      if (type.contains(".") && !type.contains("$$Lambda")) {
        String method = type + "." + frame.getMethod().getName();
        frames.add(code.frameOf(method + "(:" + frame.getLineNumber() + ")"));
      }
    }
    return frames;
  }
}
