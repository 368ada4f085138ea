package dev.hotpath.internal.instrument.route;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Learns templates from the paths that clients sent. A segment is {@code {id}} unless it looks like
 * a word, does not follow a word that introduces a person or a secret, and has been answered with
 * success many times at that depth.
 */
final class PathTemplates {

  private static final int MOST_SEGMENTS = 8;
  private static final int MOST_WORDS = 1000;
  private static final int MOST_NAMES = 400;
  private static final int LONGEST_WORD = 40;

  /** A version, or words in camel case or with hyphens, perhaps marked as an operation. */
  private static final Pattern WORD =
      Pattern.compile("[vVrR][0-9]{1,2}|[$_]?[A-Za-z][a-z]++(?:[-_A-Z][A-Za-z]?[a-z]{2,}+)*+");

  /** Random letters soon have such a run, and a hexadecimal number may have no digit. */
  private static final Pattern RANDOM =
      Pattern.compile("[b-df-hj-np-tv-xz]{6}|^[a-f]{8,}$|[a-z]{19}");

  private static final Set<String> BEFORE_PRIVATE_VALUES =
      Set.of(
          """
          account activate activation auth author by client code confirm contact customer email
          employee home inbox invitation invite key link login mail mailbox member name org owner
          p password people person principal profile recover reset secret session share subscriber
          team tenant ticket token u unsubscribe user username verification verify webhook hook"""
              .split("\\s+", -1));

  private final FrequentValues words = new FrequentValues(MOST_WORDS, FrequentValues.MANY);
  private final FrequentValues names = new FrequentValues(MOST_NAMES, 1);

  /**
   * A request's path. Only its variable part comes from the client.
   *
   * @param prefix what the servlet's mapping fixes at the start, such as {@code /fhir}
   * @param suffix what it fixes at the end, such as {@code .do}
   */
  record ServletPath(String prefix, String variable, String suffix) {}

  /** One request. Its template is worked out again only if it makes a word known. */
  final class Request {
    private final String method;
    private final ServletPath path;
    private final List<String> newWords = new ArrayList<>();
    private final String template;

    private Request(String method, ServletPath path) {
      this.method = method;
      this.path = path;
      this.template = templateOf(path, newWords);
    }

    /** The template, if such requests have a name already. */
    @Nullable String find() {
      return names.contains(method + " " + template) ? template : null;
    }

    /** Learns that the request succeeded. Returns its template, unless there are too many. */
    @Nullable String learn() {
      boolean admitted = false;
      for (String word : newWords) {
        admitted |= words.add(word);
      }
      String learned = admitted ? templateOf(path, new ArrayList<>()) : template;
      return names.add(method + " " + learned) ? learned : null;
    }
  }

  Request of(String method, ServletPath path) {
    return new Request(method, path);
  }

  /**
   * @param newWords gets the segments that will be constant once they have been seen often enough
   */
  private String templateOf(ServletPath path, List<String> newWords) {
    StringBuilder template = new StringBuilder(path.prefix());
    String before = path.prefix().substring(path.prefix().lastIndexOf('/') + 1);
    int depth = 0;
    for (String segment : path.variable().split("/", 2 * MOST_SEGMENTS)) {
      if (segment.isEmpty()) {
        continue;
      }
      if (++depth > MOST_SEGMENTS) {
        template.append("/**");
        break;
      }
      boolean constant = isConstant(path.prefix() + " " + depth + " ", segment, before, newWords);
      template.append('/').append(constant ? segment : "{id}");
      before = segment;
    }
    return template.append(path.suffix()).toString();
  }

  private boolean isConstant(
      String position, String segment, String before, List<String> newWords) {
    if (segment.length() > LONGEST_WORD || introducesPrivateValue(before)) {
      return false;
    }
    String key = position + segment;
    boolean known = words.contains(key);
    if (!known && WORD.matcher(segment).matches() && !RANDOM.matcher(segment).find()) {
      newWords.add(key);
    }
    return known;
  }

  /** The last word counts, so that this holds for "admin-users" and "apiKey" too. */
  private static boolean introducesPrivateValue(String segment) {
    int start = segment.length() - 1;
    while (start > 0
        && Character.isLetter(segment.charAt(start - 1))
        && !(Character.isUpperCase(segment.charAt(start))
            && Character.isLowerCase(segment.charAt(start - 1)))) {
      start--;
    }
    String word = segment.substring(Math.max(0, start)).toLowerCase(Locale.ROOT);
    return BEFORE_PRIVATE_VALUES.contains(word)
        || (word.endsWith("s")
            && BEFORE_PRIVATE_VALUES.contains(word.substring(0, word.length() - 1)))
        || (word.endsWith("es")
            && BEFORE_PRIVATE_VALUES.contains(word.substring(0, word.length() - 2)));
  }
}
