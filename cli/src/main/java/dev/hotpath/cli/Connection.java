package dev.hotpath.cli;

import dev.hotpath.cli.source.Credentials;
import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.HistorySource;
import dev.hotpath.cli.source.Http;
import dev.hotpath.cli.source.SnapshotFile;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.error.CommandException;
import java.io.File;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for reaching applications, which every command has. */
final class Connection {

  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "For basic authentication, or NAME:PASSWORD. Default: HOTPATH_USER.")
  private @Nullable String user;

  @Option(
      names = "--password",
      paramLabel = "TEXT",
      description = "Default: HOTPATH_PASSWORD, which other users cannot see.")
  private @Nullable String password;

  @Option(
      names = "--token",
      paramLabel = "TEXT",
      description = "A bearer token. Default: HOTPATH_TOKEN.")
  private @Nullable String token;

  @Option(names = "--timeout", paramLabel = "TIME", description = "For each request. Default: 10s.")
  private Duration timeout = Duration.ofSeconds(10);

  Fleet<SnapshotSource> sources(ProcessContext process, List<String> names) {
    Http http = new Http(timeout);
    return new Fleet<>(names.stream().map(name -> source(name, http, process)).toList());
  }

  private SnapshotSource source(String name, Http http, ProcessContext process) {
    if (Endpoint.isPid(name)) {
      return Endpoint.ofPid(name, timeout);
    }
    if (Endpoint.isUrl(name)) {
      return new Endpoint(name, http, credentials(process));
    }
    return new File(name).isDirectory() ? new HistorySource(name) : new SnapshotFile(name);
  }

  Fleet<Endpoint> endpoints(ProcessContext process, List<String> urls) {
    return new Fleet<>(
        sources(process, urls).sources().stream().map(Connection::requireEndpoint).toList());
  }

  private static Endpoint requireEndpoint(SnapshotSource source) {
    if (source instanceof Endpoint endpoint) {
      return endpoint;
    }
    throw new CommandException(
            "this command needs a URL such as http://localhost:8080, or a process such as pid:1234.")
        .of(source.name());
  }

  /** Returns the credentials. Options take precedence over environment variables. */
  private @Nullable Credentials credentials(ProcessContext process) {
    boolean basic = user != null || password != null;
    String bearer = token != null || basic ? token : process.variable("HOTPATH_TOKEN");
    String name = user != null || token != null ? user : process.variable("HOTPATH_USER");
    if (bearer != null && (name != null || basic)) {
      throw new CommandException("Both a user and a token are set. Give one of them.");
    }
    if (bearer != null) {
      return Credentials.bearer(bearer);
    }
    String secret = password == null ? process.variable("HOTPATH_PASSWORD") : password;
    if (name == null && secret == null) {
      return null;
    }
    if (name != null && name.contains(":")) {
      return Credentials.basic(name);
    }
    if (name == null || secret == null) {
      throw new CommandException(
          "A user and a password must be given together. Set HOTPATH_USER and HOTPATH_PASSWORD,"
              + " or --user and --password.");
    }
    return Credentials.basic(name + ":" + secret);
  }
}
