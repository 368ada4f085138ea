package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Worker;
import dev.hotpath.internal.present.command.ReportRequest;
import java.io.File;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The source {@code pid:1234}. Every process that these tests name is one that they started. */
@EnabledOnOs(OS.LINUX)
@Tag("slow")
class AttachTests {

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @TempDir static Path temporary;
  @TempDir Path folder;
  private static Worker worker;

  @BeforeAll
  static void start() throws IOException {
    worker = new Worker(temporary, "-XX:-EnableDynamicAgentLoading");
  }

  @AfterAll
  static void jvmPrintedNothingAndLeftNothingBehind() throws Exception {
    worker.close();
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void everyCommandReadsAnApplicationWithoutAWebServer() throws IOException {
    worker.restart();
    String pid = worker.source();
    String file = folder.resolve("saved.json").toString();

    assertThat(run("report", pid).result()).containsPattern("pack +3 ");
    assertThat(run("report", pid, "--id", "pack").result()).contains("pack");
    assertThat(run("report", pid, "--id", "größe 1").refusal()).contains("row");
    run("merge", pid, "-o", file).result();
    worker.pack();
    assertThat(run("report", pid, file).out()).containsPattern("pack +9 ");
    assertThat(run("compare", file, pid, "--min-calls=2").result()).contains("pack");
    assertThat(run("check", pid, "--budget", "pack:max=1ms").status()).isOne();
    run("record", pid, "-d", "10ms", "-o", file).result();
    assertThat(run("report", file).result()).doesNotContainPattern("pack +[1-9]");

    Endpoint console = Endpoint.ofPid(pid, PATIENCE);
    console.setPaused(true);
    assertThat(isPaused(console)).isTrue();
    console.setPaused(false);
    assertThat(isPaused(console)).isFalse();
    run("why", pid, "--for", "10ms").result();
    console.sampleDensely(Duration.ofMinutes(5));
    assertThat(run("report", pid).result()).contains("sampled densely");
    console.reset();
    assertThat(run("report", pid).result()).doesNotContainPattern("pack +[1-9]");
  }

  @Test
  void captureWaitsForTheNextCallAndNeedsWriteAccess() throws IOException {
    worker.restart();
    CompletableFuture<Run> command =
        CompletableFuture.supplyAsync(
            () -> run("capture", worker.source()), task -> new Thread(task).start());
    await()
        .atMost(PATIENCE)
        .until(() -> run("report", worker.source()).result().contains("will be captured"));
    worker.packInRoot();

    Run captured = command.join();
    assertThat(captured.status()).as(captured.err()).isZero();
    assertThat(captured.out()).contains(Worker.ROOT, "Packer.wrap [functions]");

    worker.restart("management.endpoint.hotpath.access=read-only");
    assertThat(run("capture", worker.source()).refusal()).contains("access=unrestricted");
  }

  @Test
  void accessSettingIsObeyedAndARestartedContextIsFoundAgain() throws IOException {
    Endpoint console = Endpoint.ofPid(worker.source(), PATIENCE);
    worker.restart("management.endpoint.hotpath.access=read-only");
    assertThatThrownBy(console::reset).hasMessageContaining("access=unrestricted");
    assertThatThrownBy(() -> console.setPaused(true)).hasMessageContaining("access=unrestricted");
    assertThat(run("why", worker.source(), "--for", "5m").refusal()).contains("only reading");
    assertThat(isPaused(console)).isFalse();
    assertThat(run("report", worker.source()).result()).containsPattern("pack +3 ");

    worker.restart("management.endpoints.access.max-permitted=none");
    assertThatThrownBy(() -> isPaused(console))
        .hasMessageContainingAll("no access", "management.endpoint.hotpath.access");
    assertThat(temporary).isEmptyDirectory();

    worker.restart("profiling.enabled=false");
    assertThat(run("report", worker.source()).refusal()).contains("profiling.enabled=true");
  }

  @Test
  void socketIsPrivateSurvivesBadClientsAndLeaksNothing() throws IOException {
    worker.restart();
    run("report", worker.source()).result();
    Path socketFolder = temporary.toFile().listFiles()[0].toPath();
    assertThat(Files.getPosixFilePermissions(socketFolder))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
    int descriptors = entriesOf("fd").size();
    int threads = entriesOf("task").size();

    for (int i = 0; i < 20; i++) {
      SocketChannel.open(UnixDomainSocketAddress.of(socketFolder.resolve("socket"))).close();
      assertThat(isPaused(Endpoint.ofPid(worker.source(), PATIENCE))).isFalse();
    }

    await().atMost(PATIENCE).until(() -> entriesOf("fd").size() <= descriptors);
    await().atMost(PATIENCE).until(() -> entriesOf("task").size() <= threads);
    String network = networkSockets();
    for (File descriptor : entriesOf("fd")) {
      String target = Files.readSymbolicLink(descriptor.toPath()).toString();
      if (target.startsWith("socket:")) {
        assertThat(network).doesNotContain(" " + target.replaceAll("\\D", "") + " ");
      }
    }

    Files.delete(socketFolder.resolve("socket"));
    assertThat(run("report", worker.source()).result()).containsPattern("pack +3 ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"report", "console", "compare", "check"})
  void withoutASourceTheJvmsAreListedWithoutTheirArguments(String command) {
    assertThat(run(command).refusal())
        .contains(worker.source() + " (" + Worker.class.getName() + ")")
        .doesNotContain("secret", "pid:" + ProcessHandle.current().pid() + " ");
  }

  @Test
  void processThatIsNoJvmIsNotSignalled() throws Exception {
    Process shell = new ProcessBuilder("sh", "-c", "trap 'exit 3' QUIT; read line").start();
    try {
      assertThat(run("report", "pid:" + shell.pid()).refusal())
          .contains("is not a JVM", worker.source());
    } finally {
      shell.getOutputStream().close();
    }
    assertThat(shell.waitFor()).as("the status of read at the end of its input").isOne();
    assertThat(run("report", "pid:" + shell.pid()).refusal()).contains("does not exist");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pid:", "pid:0", "pid:-1", "pid:shop", "pid:99999999999999999999"})
  void malformedPidIsRefused(String source) {
    assertThat(run("report", source).refusal()).contains("as in pid:1234");
  }

  @Test
  void jvmThatForbidsAttachingIsLeftAlone() throws Exception {
    String flag = "-XX:+DisableAttachMechanism";
    try (Worker closed = new Worker(folder, flag, "-XX:-UsePerfData")) {
      assertThat(run("report", closed.source()).refusal()).contains("Start it without", flag);
    }
  }

  /** Closing the worker fails if a signal has ended it. */
  @Test
  void jvmThatASignalWouldEndIsReadWithoutOne() throws Exception {
    try (Worker exposed = new Worker(folder, "-Xrs")) {
      exposed.restart();
      assertThat(run("report", exposed.source()).result()).containsPattern("pack +3 ");

      Files.delete(Path.of("/tmp", ".java_pid" + exposed.pid()));
      assertThat(run("report", exposed.source()).refusal()).contains("-Xrs", "give its URL");
    }
  }

  /** With 62 characters the socket's path fits, but not once it is reached through /proc. */
  @ParameterizedTest
  @ValueSource(ints = {62, 70, 200})
  void temporaryDirectoryMayHaveALongPath(int length) throws IOException {
    Path directory = temporary.resolve("t".repeat(length - temporary.toString().length() - 1));
    Files.createDirectory(directory);
    try {
      worker.setTemporaryDirectory(directory);
      worker.restart();
      assertThat(run("report", worker.source()).result()).containsPattern("pack +3 ");
    } finally {
      worker.setTemporaryDirectory(temporary);
      worker.restart();
      Files.delete(directory);
    }
  }

  @Test
  void processOfAnotherUserIsRefused() throws Exception {
    assumeTrue(System.getProperty("user.name").equals("root"), "Only root can start one.");
    Process other =
        new ProcessBuilder("setpriv", "--reuid=65534", "sh", "-c", "echo; read line").start();
    try {
      assertThat(other.getInputStream().read()).isEqualTo('\n');
      assertThat(run("report", "pid:" + other.pid()).refusal()).contains("another user", "sudo -u");
    } finally {
      other.getOutputStream().close();
    }
  }

  @Test
  void runtimeWithoutTheAttachModuleSaysSo() throws Exception {
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "--limit-modules=java.se",
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "report",
            worker.source());
    assertThat(Run.ofProcess(command).refusal()).contains("jdk.attach", "full JDK");
  }

  private static Run run(String... arguments) {
    return Run.of(
        Stream.concat(Stream.of(arguments), Stream.of("--timeout=1m")).toArray(String[]::new));
  }

  private static boolean isPaused(Endpoint endpoint) {
    return endpoint.read(ReportRequest.whole(null)).header().paused();
  }

  private static List<File> entriesOf(String list) {
    return List.of(new File("/proc/" + worker.pid(), list).listFiles());
  }

  private static String networkSockets() throws IOException {
    StringBuilder tables = new StringBuilder();
    for (String protocol : List.of("tcp", "tcp6", "udp", "udp6")) {
      Path table = Path.of("/proc/" + worker.pid(), "net", protocol);
      tables.append(Files.exists(table) ? Files.readString(table) : "");
    }
    return tables.toString();
  }
}
