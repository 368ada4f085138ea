package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.NotASnapshotException;
import dev.hotpath.internal.report.Snapshot;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One running application. The message of every failure begins with its name. */
public final class Endpoint implements SnapshotSource {

  static final String HOW_TO_ALLOW_CHANGES =
      "Setting management.endpoint.hotpath.access=unrestricted allows changes, but then everyone"
          + " who can reach the endpoint can pause, reset and sample, unless your security rules"
          + " forbid it.";

  /** How earlier releases answer an action that they lack, over HTTP and when attached. */
  private static final List<String> UNKNOWN_ACTION =
      List.of(
          "The request has neither paused nor timeline.",
          "The request has none of paused, timeline and sample.",
          "The request is unknown.");

  private static final int LONGEST_QUOTE = 300;

  private final Address address;
  private final Transport transport;
  private final @Nullable Credentials credentials;
  private volatile @Nullable String found;

  /** Credentials in the URL take precedence over the given ones. */
  public Endpoint(String url, Http http, @Nullable Credentials credentials) {
    this(Address.parse(url), http, credentials);
  }

  private Endpoint(Address address, Transport transport, @Nullable Credentials credentials) {
    this.address = address;
    this.transport = transport;
    this.credentials = address.credentials() == null ? credentials : address.credentials();
  }

  /** The source is a text such as {@code pid:1234}. */
  public static Endpoint ofPid(String source, Duration timeout) {
    return new Endpoint(new Address(source, null), new AttachedJvm(source, timeout), null);
  }

  public static boolean isPid(String source) {
    return source.startsWith(AttachedJvm.PREFIX);
  }

  public static boolean isUrl(String source) {
    return Address.isUrl(source);
  }

  @Override
  public String name() {
    return address.url();
  }

  @Override
  public Snapshot read(ReportRequest request) {
    return request.fetch(this::readPart);
  }

  /** Sends a single request, for one section or for those of a whole report. */
  public Snapshot readPart(ReportRequest request) {
    return named(() -> request.isRowDetails() ? callsOf(request) : search(request));
  }

  /** An instance that never had a call of the row does not count as missing. */
  private Snapshot callsOf(ReportRequest request) {
    Http.Answer answer = get(base(), request.section(), request.parameters());
    return answer.status() == 404 ? search(request.probe()) : snapshot(accepted(answer));
  }

  /** Returns the report as the endpoint itself renders it. */
  public String report(ReportRequest request, Map<String, String> parameters) {
    return named(
        () -> {
          Http.Answer answer = get(base(), request.section(), parameters);
          if (answer.status() == 404 && request.isRowDetails()) {
            throw new CommandException(
                "no call of this row has ended, or no row has this id or name.");
          }
          return new String(accepted(answer).body(), StandardCharsets.UTF_8);
        });
  }

  /** Finds the endpoint, and returns what sends a browser's requests to it. */
  public Forwarder forwarder() {
    if (!(transport instanceof Http http)) {
      throw new CommandException(
              "the live dashboard needs a URL. To save this JVM's page, run: report %s --format html --output report.html"
                  .formatted(name()))
          .of(name());
    }
    return new Forwarder(http, named(this::base), credentials);
  }

  public void setPaused(boolean paused) {
    change("POST", "{\"paused\":" + paused + "}");
  }

  public void sampleDensely(Duration duration) {
    change("POST", "{\"sample\":\"" + duration.toMillis() + "ms\"}");
  }

  public void capture(String root, int count) {
    String escaped =
        root.codePoints()
            .mapToObj(
                c ->
                    c < ' ' || c == '"' || c == '\\'
                        ? "\\u%04x".formatted(c)
                        : Character.toString(c))
            .collect(Collectors.joining());
    change("POST", "{\"capture\":\"" + escaped + "\",\"count\":" + count + "}");
  }

  public void reset() {
    change("DELETE", null);
  }

  private void change(String method, @Nullable String json) {
    named(
        () -> {
          Http.Answer answer = transport.send(method, URI.create(base()), json, credentials);
          return switch (answer.status()) {
            case 400 -> throw new CommandException(whyChangeIsRefused(answer));
            // Spring Security answers 401 if its error page needs a login too.
            case 401, 403 ->
                throw new CommandException(
                    "it allows no changes (%s). Give credentials whose role may write to Actuator. If CSRF protection is on, use a source such as pid:1234 or the dashboard, because the command line sends no CSRF token."
                        .formatted(answer.status()));
            case 405 ->
                throw new CommandException("it allows no changes (405). " + HOW_TO_ALLOW_CHANGES);
            default -> accepted(answer);
          };
        });
  }

  private String whyChangeIsRefused(Http.Answer answer) {
    String reason =
        answer.message().isEmpty()
            ? new String(answer.body(), StandardCharsets.UTF_8)
            : answer.message();
    return UNKNOWN_ACTION.stream().anyMatch(reason::startsWith)
        ? "its release of Hotpath is too old for this action. Upgrade the application's starter."
        : "it refused the request (400): " + quote(reason);
  }

  private <T> T named(Supplier<T> request) {
    try {
      return request.get();
    } catch (CommandException failure) {
      throw failure.of(name());
    }
  }

  /** Returns the endpoint's URL. It is verified first, so that no other service is changed. */
  private String base() {
    if (found == null) {
      search(ReportRequest.whole(null).probe());
    }
    return Objects.requireNonNull(found);
  }

  private Snapshot search(ReportRequest request) {
    String known = found;
    FailedSearch failed = new FailedSearch(credentials != null);
    for (String base : known == null ? address.candidates() : List.of(known)) {
      Http.Answer answer = get(base, request.section(), request.parameters());
      boolean wrongUrl = known == null && mayBeWrongUrl(answer.status(), failed);
      Snapshot snapshot = wrongUrl ? null : snapshotIn(accepted(answer));
      if (snapshot != null) {
        found = base;
        return snapshot;
      }
      failed.add(pathOf(base), answer);
    }
    throw failed.toFailure();
  }

  /** Applications answer an unknown path in many ways, such as from a catch-all error handler. */
  private boolean mayBeWrongUrl(int status, FailedSearch failed) {
    return switch (status) {
      // One of the application's own routes may take a later guess for its parameter.
      case 400 -> !failed.isEmpty();
      // Sending a wrong password again could lock the account.
      case 401 -> credentials == null && !name().endsWith("/hotpath");
      case 403, 404, 405, 406, 410, 500 -> true;
      default -> false;
    };
  }

  private Snapshot snapshot(Http.Answer answer) {
    Snapshot snapshot = snapshotIn(answer);
    if (snapshot == null) {
      throw failureAtKnownUrl(answer);
    }
    return snapshot;
  }

  private static @Nullable Snapshot snapshotIn(Http.Answer answer) {
    try {
      return SnapshotParser.read(new ByteArrayInputStream(answer.body()));
    } catch (NotASnapshotException foreign) {
      return null;
    } catch (IOException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private CommandException failureAtKnownUrl(Http.Answer answer) {
    FailedSearch failed = new FailedSearch(credentials != null);
    failed.add(pathOf(base()), answer);
    return failed.toFailure();
  }

  /** A process has no path. */
  private static String pathOf(String url) {
    return Objects.requireNonNullElse(URI.create(url).getRawPath(), url);
  }

  private Http.Answer get(String base, @Nullable String section, Map<String, String> parameters) {
    String query =
        parameters.entrySet().stream()
            .map(e -> e.getKey() + "=" + URLEncoder.encode(e.getValue(), StandardCharsets.UTF_8))
            .collect(Collectors.joining("&"))
            .replace("+", "%20");
    String path = section == null ? "" : "/" + section;
    return transport.send("GET", URI.create(base + path + "?" + query), null, credentials);
  }

  private Http.Answer accepted(Http.Answer answer) {
    int status = answer.status();
    if (status / 100 == 2) {
      return answer;
    }
    throw switch (status) {
      case 401 -> new CommandException(whyUnauthorized(answer));
      case 403 ->
          new CommandException(
              "access is forbidden (403). Use credentials whose role may read Actuator.");
      case 404 -> failureAtKnownUrl(answer);
      case 503 ->
          new CommandException(
              answer.message().isEmpty()
                  ? "it is busy (503), or its proxy cannot reach it. Try again, or raise --timeout."
                  : "it made no report (503): " + quote(answer.message()));
      case 400 ->
          new CommandException(
              "it refused the request (400): "
                  + quote(new String(answer.body(), StandardCharsets.UTF_8)));
      default ->
          new CommandException(
              "it answered with status " + status + ". See its log, or that of its proxy.");
    };
  }

  private String whyUnauthorized(Http.Answer answer) {
    if (answer.authorized()) {
      return "it rejected the credentials (401). Check the user and password, or the token. Some"
          + " applications also answer so for an unknown path. "
          + FailedSearch.GIVE_WHOLE_URL;
    }
    if (credentials != null) {
      return "it redirects to "
          + answer.place()
          + ", which wants credentials (401). They are not sent on; give that URL if you trust it.";
    }
    return "it wants credentials (401). " + FailedSearch.GIVE_CREDENTIALS;
  }

  private String quote(String answer) {
    String text = Credentials.hideIn(answer, credentials);
    return text.substring(0, Math.min(text.length(), LONGEST_QUOTE));
  }
}
