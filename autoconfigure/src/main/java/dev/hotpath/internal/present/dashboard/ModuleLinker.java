package dev.hotpath.internal.present.dashboard;

import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Joins JavaScript modules into one script, since modules within a page cannot import one another
 * and a bundler would put Node into the build. Each module becomes a function that returns its
 * exports. It knows only plain imports, exported functions, classes and constants, and no cycles.
 */
final class ModuleLinker {

  private static final Pattern IMPORT =
      Pattern.compile("^import (\\w+|\\{[\\w\\s,]+}) from \"([^\"]+)\";$", Pattern.MULTILINE);
  private static final Pattern EXPORT =
      Pattern.compile(
          "^export ((?:async function|function|class|const) (\\w+))", Pattern.MULTILINE);
  private static final Pattern UNKNOWN =
      Pattern.compile("^(?:import|export)\\b.*", Pattern.MULTILINE);

  private final UnaryOperator<String> sources;
  private final Map<String, String> variables;
  private final Set<String> begun = new HashSet<>();
  private final StringBuilder script = new StringBuilder();

  private ModuleLinker(UnaryOperator<String> sources, Map<String, String> libraries) {
    this.sources = sources;
    this.variables = new HashMap<>(libraries);
  }

  /**
   * The module and all that it imports, each once and after what it needs.
   *
   * @param sources gives the text at a path
   * @param libraries for each library that modules import, the global variable that holds it
   */
  static String link(String main, UnaryOperator<String> sources, Map<String, String> libraries) {
    ModuleLinker linker = new ModuleLinker(sources, libraries);
    linker.add(main);
    return linker.script.toString();
  }

  /** Returns the variable that holds the module's exports. */
  private String add(String path) {
    String known = variables.get(path);
    if (known != null) {
      return known;
    }
    if (!begun.add(path)) {
      throw new IllegalStateException(path + " is part of a cycle of imports");
    }
    String source = IMPORT.matcher(sources.apply(path)).replaceAll(found -> bind(found, path));
    Matcher exports = EXPORT.matcher(source);
    String names = exports.results().map(found -> found.group(2)).collect(Collectors.joining(", "));
    String body = exports.replaceAll("$1");
    Matcher unknown = UNKNOWN.matcher(body);
    if (unknown.find()) {
      throw new IllegalStateException(path + " has a form that is not linked: " + unknown.group());
    }
    String variable = path.replaceAll("\\W", "_");
    script.append(
        "const " + variable + " = (() => {\n" + body + "return { " + names + " };\n})();\n");
    variables.put(path, variable);
    return variable;
  }

  private String bind(MatchResult statement, String importer) {
    String target = statement.group(2);
    String path = target.startsWith(".") ? URI.create(importer).resolve(target).getPath() : target;
    return "const " + statement.group(1) + " = " + add(path) + ";";
  }
}
