package dev.hotpath.cli.source;

import dev.hotpath.internal.present.error.CommandException;
import java.util.ArrayList;
import java.util.List;

/**
 * What the URLs answered at which the endpoint was not found. An answer seldom tells the cause, so
 * the message gives all that could explain it.
 */
final class FailedSearch {

  static final String GIVE_CREDENTIALS =
      "Set HOTPATH_USER and HOTPATH_PASSWORD, or HOTPATH_TOKEN (or use --user, --password, --token).";

  static final String GIVE_WHOLE_URL =
      "With a context path, another base path or a management port, give the endpoint's whole URL,"
          + " such as http://localhost:8081/shop/manage/hotpath.";

  private static final String CHECK_SETTINGS =
      "The application also needs profiling.enabled=true, hotpath in"
          + " management.endpoints.web.exposure.include, and a management.endpoint.hotpath.access"
          + " other than none.";

  private final boolean hasCredentials;
  private final List<String> answers = new ArrayList<>();
  private boolean turnedAway;
  private boolean serverFailed;

  FailedSearch(boolean hasCredentials) {
    this.hasCredentials = hasCredentials;
  }

  boolean isEmpty() {
    return answers.isEmpty();
  }

  /** The path is the one that was tried for the endpoint. */
  void add(String path, Http.Answer answer) {
    int status = answer.status();
    boolean redirected = !answer.uri().toString().contains(path);
    turnedAway |= status == 401 || status == 403 || (redirected && status / 100 == 2);
    serverFailed |= status >= 500;
    String place = redirected ? path + " redirects to " + answer.place() + ", which" : path;
    answers.add(
        switch (status) {
          case 401 -> place + " wants credentials (401)";
          case 403 -> place + " is forbidden (403)";
          case 404 -> place + " does not exist (404)";
          default -> place + (status / 100 == 2 ? " is not Hotpath's" : " has status " + status);
        });
  }

  CommandException toFailure() {
    List<String> sentences = new ArrayList<>();
    sentences.add("the endpoint was not reached: " + String.join("; ", answers) + ".");
    if (turnedAway) {
      sentences.add(
          hasCredentials ? "Use credentials whose role may read Actuator." : GIVE_CREDENTIALS);
    }
    if (serverFailed) {
      sentences.add("See the application's log.");
    }
    sentences.add(GIVE_WHOLE_URL);
    sentences.add(CHECK_SETTINGS);
    return new CommandException(String.join(" ", sentences));
  }
}
