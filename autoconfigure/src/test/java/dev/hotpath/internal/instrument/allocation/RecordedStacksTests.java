package dev.hotpath.internal.instrument.allocation;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.garbage.Exports;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import jdk.jfr.Event;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.aop.framework.ProxyFactory;

@EnabledIf(ChildJvm.ONCE_IN_CI)
class RecordedStacksTests {

  private static final class Mark extends Event {}

  @Test
  void theCallerOfAProxyKeepsItsLine(@TempDir Path folder) throws IOException {
    ProxyFactory proxies =
        new ProxyFactory(
            Runnable.class,
            (MethodInterceptor)
                call -> {
                  new Mark().commit();
                  return null;
                });
    Runnable repository = (Runnable) proxies.getProxy();
    Path file = folder.resolve("marks.jfr");
    try (Recording recording = new Recording()) {
      recording.enable(Mark.class);
      recording.start();
      Exports.load(repository);
      recording.dump(file);
    }

    RecordedStacks stacks = new RecordedStacks(new ApplicationCode(List.of("com.example")));
    assertThat(RecordingFile.readAllEvents(file))
        .filteredOn(event -> event.getEventType().getName().equals(Mark.class.getName()))
        .map(event -> ApplicationCode.lineOf(stacks.of(event.getStackTrace())))
        .singleElement()
        .asString()
        .startsWith("com.example.garbage.Exports.load(Exports.java:");
  }
}
