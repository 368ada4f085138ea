package dev.hotpath.internal.instrument.method;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.method.woven.WovenScenarios;
import java.io.File;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.aspectj.weaver.loadtime.Agent;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class LoadTimeWeavingTests {

  @Test
  void jvmWithTheAgentPassesEveryScenarioAndTheWeaverIsSilent(@TempDir Path folder)
      throws Exception {
    Files.writeString(
        Files.createDirectory(folder.resolve("META-INF")).resolve("aop.xml"),
        "<aspectj><weaver><include within='%s..*'/></weaver></aspectj>"
            .formatted(WovenScenarios.class.getPackageName()));
    Path agent = Path.of(Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Path output = folder.resolve("output");

    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-javaagent:" + agent,
                "-cp",
                folder + File.pathSeparator + System.getProperty("java.class.path"),
                WovenScenarios.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(jvm.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      jvm.destroyForcibly();
    }

    String printed = Files.readString(output);
    assertThat(jvm.exitValue()).as(printed).isZero();
    assertThat(printed.lines())
        .containsAll(WovenScenarios.all().stream().map(Method::getName).toList())
        .noneMatch(line -> line.startsWith("[AppClassLoader@"));
  }
}
