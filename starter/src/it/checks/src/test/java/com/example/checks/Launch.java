package com.example.checks;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The command line that starts one of the neighbouring modules, with profiling on. */
final class Launch {

  private final Jdk jdk;
  private final Path target;
  private final List<String> classpath = new ArrayList<>();
  private final List<String> options = new ArrayList<>();
  private String mainClass = "com.example.greeter.GreeterApplication";

  private Launch(Jdk jdk, Path target) {
    this.jdk = jdk;
    this.target = target;
  }

  static Launch of(String module, Jdk jdk) throws IOException {
    Path target = Path.of("..", module, "target").toAbsolutePath().normalize();
    Launch launch = new Launch(jdk, target);
    launch.classpath.add(target.resolve("classes").toString());
    launch.classpath.addAll(
        List.of(Files.readString(target.resolve("classpath.txt")).split(File.pathSeparator)));
    return launch.with(
        "profiling.enabled=true",
        "server.address=127.0.0.1",
        "server.port=0",
        // Reactor Netty can stop reading a kept connection: reactor/reactor-netty#4347.
        "server.netty.max-keep-alive-requests=1",
        "spring.devtools.restart.enabled=false",
        "spring.devtools.livereload.enabled=false",
        "spring.main.keep-alive=true");
  }

  /** Properties as {@code name=value}; a later one wins. */
  Launch with(String... properties) {
    Stream.of(properties).forEach(property -> options.add("-D" + property));
    return this;
  }

  /** Takes the jars away whose names start with any of these. */
  Launch without(String... prefixes) {
    for (String prefix : prefixes) {
      if (!classpath.removeIf(jar -> Path.of(jar).getFileName().toString().startsWith(prefix))) {
        throw new IllegalArgumentException("No jar starts with " + prefix + " in " + classpath);
      }
    }
    return this;
  }

  Launch withFolder(Path folder) {
    classpath.add(0, folder.toString());
    return this;
  }

  Launch main(String simpleName) {
    mainClass = "com.example.greeter." + simpleName;
    return this;
  }

  App start() throws IOException {
    return start("-cp", String.join(File.pathSeparator, classpath), mainClass);
  }

  App startJar(String name) throws IOException {
    return start("-jar", target.resolve(name).toString());
  }

  private App start(String... arguments) throws IOException {
    Path folder = Files.createTempDirectory(Path.of("target"), "run").toAbsolutePath();
    List<String> command = new ArrayList<>();
    command.addAll(List.of(jdk.tool("java"), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.add("-Dprofiling.report.file=" + folder.resolve(App.REPORT));
    command.addAll(options);
    command.addAll(List.of(arguments));
    return new App(command, folder);
  }
}
