package dev.hotpath.benchmark;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.testing.TestApp;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** An application in a JVM of its own, which takes commands of one byte on its standard input. */
final class ServerProcess implements AutoCloseable {
  private static final String ANSWER = "answer: ";

  private final Process process;
  private final BufferedReader output;
  private final URI address;

  /** Starts a class whose main method takes properties and calls {@link #serve}. */
  ServerProcess(Class<?> main, List<String> flags, String... properties) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "-XX:+UseG1GC"));
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(properties));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    output = process.inputReader();
    address = URI.create(answer());
  }

  /** Runs in the application's JVM, until its standard input ends. */
  static void serve(TestApp.Builder application, String[] properties) throws IOException {
    try (TestApp app = application.withCpuWaits().with(properties).start()) {
      System.out.println(ANSWER + app.uri("/"));
      for (int command = System.in.read(); command >= 0; command = System.in.read()) {
        if (command == 'h') {
          System.gc();
        } else {
          app.bean(Recorder.class).collector().setPaused(command == 'p');
        }
        System.out.println(
            ANSWER + ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
      }
    }
  }

  URI address() {
    return address;
  }

  void setPaused(boolean paused) throws IOException {
    ask(paused ? 'p' : 'r');
  }

  long liveHeapBytes() throws IOException {
    return Long.parseLong(ask('h'));
  }

  CpuByThread cpuTimes() throws IOException {
    return CpuByThread.of(process.toHandle());
  }

  @Override
  public void close() {
    // A flight recording removes its files only at an orderly exit.
    process.destroy();
    process.onExit().join();
  }

  private String ask(char command) throws IOException {
    process.getOutputStream().write(command);
    process.getOutputStream().flush();
    return answer();
  }

  private String answer() throws IOException {
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith(ANSWER)) {
        return line.substring(ANSWER.length());
      }
    }
    throw new IOException("The application has ended.");
  }
}
