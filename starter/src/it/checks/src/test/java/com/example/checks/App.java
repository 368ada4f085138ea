package com.example.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A running application. */
final class App implements AutoCloseable {

  static final String REPORT = "report.json";

  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Pattern READY = Pattern.compile("Ready on .*, port (\\d+)\\.");
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Process process;
  private final Path log;
  private final Path report;
  private int starts;
  private String port;

  App(List<String> command, Path folder) throws IOException {
    log = folder.resolve("output.log");
    report = folder.resolve(REPORT);
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** Waits until the application has greeted once more than when this was last called. */
  void awaitStart() throws IOException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      boolean hope = process.isAlive() && System.nanoTime() - deadline < 0;
      List<MatchResult> lines = READY.matcher(output()).results().toList();
      if (lines.size() > starts) {
        port = lines.get(starts++).group(1);
        return;
      }
      assertThat(hope).withFailMessage("The application did not start:%n%s", output()).isTrue();
      Thread.sleep(50);
    }
  }

  HttpResponse<String> send(String method, String path, String accept)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .header("Accept", accept)
            .timeout(PATIENCE)
            .build();
    return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
  }

  String get(String path) throws IOException, InterruptedException {
    HttpResponse<String> response = send("GET", path, "*/*");
    assertThat(response.statusCode())
        .as("%s%n%s%n%s", path, response.body(), output())
        .isEqualTo(200);
    return response.body();
  }

  /** The names of the library's live threads. */
  List<String> profilerThreads(Jdk jdk) throws IOException {
    Process dump =
        new ProcessBuilder(jdk.tool("jcmd"), Long.toString(process.pid()), "Thread.print").start();
    String threads = new String(dump.getInputStream().readAllBytes());
    assertThat(threads).contains("Full thread dump");
    return Pattern.compile("(?m)^\"(hotpath[^\"]*)\"")
        .matcher(threads)
        .results()
        .map(thread -> thread.group(1))
        .toList();
  }

  /** Sends SIGTERM, and returns the report that this left, or nothing if there is none. */
  String stop() throws IOException, InterruptedException {
    process.destroy();
    awaitExit();
    return Files.exists(report) ? Files.readString(report) : "";
  }

  /** Waits for the end, and checks that nothing went wrong on the way. */
  void awaitExit() throws IOException, InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(output()).isTrue();
    assertThat(output())
        .doesNotContain(" ERROR ", "\tat ", "NoClassDefFoundError", "not eligible for getting")
        .doesNotContainPattern(" WARN .*(?i:hotpath)");
  }

  String output() throws IOException {
    return new String(Files.readAllBytes(log));
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
