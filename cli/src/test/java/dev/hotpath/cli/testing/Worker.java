package dev.hotpath.cli.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Profiler;
import dev.hotpath.autoconfigure.HotpathAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathCapturesAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathEndpointAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathRoutesAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathSamplingAutoConfiguration;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** A JVM of its own, in which Boot applications run with no web server and no endpoint exposed. */
public final class Worker implements AutoCloseable {

  public static final String ROOT = "@Listener parcels";

  private static final String JAVA_HOME = System.getProperty("java.home");
  private static final String TEMPORARY_DIRECTORY = "java.io.tmpdir=";

  private final Process process;
  private final BufferedReader output;

  /** The folder becomes the JVM's working and temporary directory. */
  public Worker(Path folder, String... flags) throws IOException {
    List<String> command = new ArrayList<>(List.of(Path.of(JAVA_HOME, "bin", "java").toString()));
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx128m"));
    command.add("-Djava.io.tmpdir=" + Files.createDirectories(folder));
    command.addAll(List.of(flags));
    command.addAll(List.of(Worker.class.getName(), "--password=secret"));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    process = builder.redirectErrorStream(true).start();
    output = process.inputReader(UTF_8);
    assertThat(output.readLine()).isEqualTo("done");
  }

  public long pid() {
    return process.pid();
  }

  public String source() {
    return "pid:" + pid();
  }

  /**
   * Closes the running application, and starts one that has called {@code pack} three times. It
   * fails if the JVM has printed anything, such as a warning or a thread dump.
   */
  public void restart(String... properties) throws IOException {
    tell("start " + String.join(" ", properties));
  }

  public void pack() throws IOException {
    tell("pack");
  }

  /** Makes one call of {@link #ROOT}. */
  public void packInRoot() throws IOException {
    tell(ROOT);
  }

  /** It applies to the applications that start from now on. */
  public void setTemporaryDirectory(Path directory) throws IOException {
    tell(TEMPORARY_DIRECTORY + directory);
  }

  private void tell(String line) throws IOException {
    process.getOutputStream().write((line + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    assertThat(output.readLine()).isEqualTo("done");
  }

  /** Ends the JVM, and fails if it has printed anything or did not end well. */
  @Override
  public void close() throws IOException, InterruptedException {
    try {
      process.getOutputStream().close();
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(output.lines()).isEmpty();
      assertThat(process.exitValue()).isZero();
    } finally {
      process.destroyForcibly();
    }
  }

  public static void main(String[] arguments) throws IOException {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    ConfigurableApplicationContext context = null;
    System.out.println("done");
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      if (line.startsWith(TEMPORARY_DIRECTORY)) {
        System.setProperty("java.io.tmpdir", line.substring(TEMPORARY_DIRECTORY.length()));
        System.out.println("done");
        continue;
      }
      if (context == null || line.startsWith("start")) {
        if (context != null) {
          context.close();
        }
        context = start(line.split(" ", -1));
      }
      if (line.equals(ROOT)) {
        Roots roots = context.getBean(Roots.class);
        RootCall call = roots.enter(roots.named(ROOT));
        context.getBean(Profiler.class).guard("Packer.wrap").close();
        call.end();
      }
      for (int i = 0; i < 3; i++) {
        context.getAutowireCapableBeanFactory().createBean(Packer.class).pack();
      }
      System.out.println("done");
    }
  }

  private static ConfigurableApplicationContext start(String[] properties) {
    return new SpringApplicationBuilder(Wiring.class)
        .web(WebApplicationType.NONE)
        .bannerMode(Banner.Mode.OFF)
        .logStartupInfo(false)
        .properties(
            "profiling.enabled=true",
            "profiling.report.on-shutdown=false",
            "logging.level.root=warn")
        .properties(properties)
        .run();
  }

  @ImportAutoConfiguration({
    HotpathAutoConfiguration.class,
    HotpathCapturesAutoConfiguration.class,
    HotpathEndpointAutoConfiguration.class,
    HotpathRoutesAutoConfiguration.class,
    HotpathSamplingAutoConfiguration.class
  })
  static final class Wiring {}

  record Packer(Profiler profiler) {
    void pack() {
      profiler.record("pack", Duration.ofMillis(5));
    }
  }
}
