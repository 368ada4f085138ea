package dev.hotpath.internal.present.minify;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Takes comments and layout out of the dashboard's own sources, so that building needs no Node. It
 * relies on Prettier's layout: every statement ends in a semicolon.
 */
public final class Minifier {

  private static final Pattern SCRIPT_TOKEN =
      Pattern.compile(
          String.join(
              "|",
              "(?<layout>\\s++|//.*+|/\\*(?s:.*?)\\*/)",
              "\"(?:[^\"\\\\]++|\\\\.)*+\"",
              "'(?:[^'\\\\]++|\\\\.)*+'",
              "[\\w$]++",
              "."));

  /** What follows a regular expression's first slash. A class of characters may hold a slash. */
  private static final Pattern REGEX_TEXT =
      Pattern.compile("(?:[^/\\[\\\\\\n]++|\\\\.|\\[(?:[^\\]\\\\]++|\\\\.)*+])++/");

  /** A slash after such a token divides. After any other, it begins a regular expression. */
  private static final Pattern END_OF_VALUE = Pattern.compile("(?!return$)[\\w$]+|[)\\]]");

  /** The text of a template literal, up to its end or its next expression. */
  private static final Pattern TEMPLATE_TEXT =
      Pattern.compile("(?s)(?:[^`$\\\\]++|\\\\.|\\$(?!\\{))*+(?:`|(?<expression>\\$\\{))");

  private static final Pattern STYLE_LAYOUT =
      Pattern.compile("(?s)(\"[^\"]*+\")|/\\*.*?\\*/\\s*+|(?<=[{};:,])\\s++|\\s++(?=[{}])");

  /** Two of these could be read as one operator, a comment or markup if they touched. */
  private static final String OPERATORS = "+-*/<>!";

  private final String source;
  private final StringBuilder out = new StringBuilder();
  private int position;

  private Minifier(String source) {
    this.source = source;
  }

  public static String script(String source) {
    Minifier minifier = new Minifier(source);
    minifier.copyCode();
    return minifier.out.toString();
  }

  public static String style(String source) {
    return STYLE_LAYOUT.matcher(source).replaceAll("$1");
  }

  /** Copies up to the end of the source, or to the brace that closes a template's expression. */
  private void copyCode() {
    boolean afterLayout = false;
    String previous = "";
    for (int depth = 0; depth >= 0 && position < source.length(); ) {
      Matcher token = read(SCRIPT_TOKEN);
      boolean layout = token.group("layout") != null;
      if (!layout) {
        String text = token.group();
        out.append(afterLayout && needsSpaceBefore(text.charAt(0)) ? " " : "").append(text);
        switch (text) {
          case "{" -> depth++;
          case "}" -> depth--;
          case "`" -> copyTemplate();
          case "/" ->
              out.append(END_OF_VALUE.matcher(previous).matches() ? "" : read(REGEX_TEXT).group());
          default -> {}
        }
        previous = text;
      }
      afterLayout = layout;
    }
  }

  private void copyTemplate() {
    while (true) {
      Matcher text = read(TEMPLATE_TEXT);
      out.append(text.group());
      if (text.group("expression") == null) {
        return;
      }
      copyCode();
    }
  }

  private boolean needsSpaceBefore(char next) {
    char last = out.isEmpty() ? ';' : out.charAt(out.length() - 1);
    return Character.isJavaIdentifierPart(next)
        ? Character.isJavaIdentifierPart(last) || last == '/'
        : OPERATORS.indexOf(next) >= 0 && OPERATORS.indexOf(last) >= 0;
  }

  private Matcher read(Pattern pattern) {
    Matcher found = pattern.matcher(source).region(position, source.length());
    if (!found.lookingAt()) {
      throw new IllegalArgumentException("The script cannot be read from offset " + position + ".");
    }
    position = found.end();
    return found;
  }
}
