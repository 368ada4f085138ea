package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.SnapshotFile;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.compare.Changes;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Snapshot;
import io.modelcontextprotocol.server.McpServerFeatures.SyncToolSpecification;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpSchema.ToolAnnotations;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The tools of the MCP server. Unless the user allows control, they only read. They read only from
 * the sources that the user gave or from snapshot files under the working directory. The SDK checks
 * each call against the tool's schema.
 */
final class McpTools {

  private static final int MOST_ROWS = 200;

  private record Argument(String name, Map<String, Object> schema) {
    static Argument of(String name, String type, String description) {
      return new Argument(name, Map.of("type", type, "description", description));
    }

    static Argument number(String name, int least, int most, int whenAbsent, String description) {
      return new Argument(
          name,
          Map.of(
              "type",
              "integer",
              "minimum",
              least,
              "maximum",
              most,
              "default",
              whenAbsent,
              "description",
              description));
    }
  }

  private static final Argument FILTER =
      Argument.of("filter", "string", "Only rows whose name, root or line contains this text.");
  private static final Argument SORT =
      Argument.of("sort", "string", "A column, such as total (the default), calls or p99.");

  private static final List<Argument> SPAN =
      List.of(
          Argument.of(
              "window",
              "string",
              "The last 1m, 5m or 15m of a running application. With a history, any time, such as 24h."),
          Argument.of(
              "from", "string", "The history after this instant, such as 2026-01-31T03:00Z."),
          Argument.of("to", "string", "The history before this instant."));

  private final Fleet<SnapshotSource> fleet;
  private final BiFunction<Fleet<SnapshotSource>, ReportRequest, Snapshot> loader;

  McpTools(
      Fleet<SnapshotSource> fleet,
      BiFunction<Fleet<SnapshotSource>, ReportRequest, Snapshot> loader) {
    this.fleet = fleet;
    this.loader = loader;
  }

  List<SyncToolSpecification> all() {
    return List.of(
        section(
            "findings",
            "findings",
            "What to change to make the application faster, the most costly first, each with the"
                + " time lost, a remedy, the line to change (location), the frames from the costly"
                + " call outwards (callPath) and other lines with the same cause (sites). The team"
                + " has decided to live with those marked accepted. Start here.",
            10,
            FILTER),
        section(
            "roots",
            "routes",
            "The routes, jobs and listeners, with their calls, latency and where their time goes.",
            10,
            FILTER,
            SORT),
        section(
            "hotspots",
            "hotspots",
            "The source lines and library calls that each root's time goes to, from stack samples.",
            10,
            FILTER),
        section(
            "statements",
            "sql",
            "The SQL statements, without their literals, with their calls and latency.",
            10,
            FILTER,
            SORT),
        section(
            "stacks",
            "stacks",
            "The sampled stacks as a tree, the hottest path first. Each frame is a row.",
            40,
            Argument.of("root", "string", "Only this root, by its exact name as roots gives it."),
            Argument.of("slow", "boolean", "Only the calls above their root's p95."),
            Argument.of("min", "string", "Leaves out frames with less time, such as 50ms.")),
        section(
            "captures",
            "captures",
            "Single captured calls, the newest first: each one's statements, remote calls and waits in"
                + " order with their lines, its hotspots and its findings.",
            3,
            FILTER,
            Argument.of("id", "string", "Only the capture with this id.")),
        tool(
            "compare",
            "Compares two snapshots: what got slower or faster by more than 20% and the noise, and"
                + " which findings changed.",
            List.of(
                sourceArgument("base", "The state before the change."),
                sourceArgument("head", "The state after it. By default, the other sources."),
                FILTER),
            List.of("base"),
            true,
            this::compare),
        tool(
            "changes",
            "From a history: which roots the latest release made slower or faster, and why, such as a new statement, a grown count or a method with its line.",
            List.of(
                Argument.of(
                    "at",
                    "string",
                    "Instead compare the time after this instant, such as 2026-01-31T03:00Z, with the time before."),
                Argument.of(
                    "window",
                    "string",
                    "Only this much time, such as 2h: on each side of at, or else up to now."),
                FILTER,
                sourceArgument("source", "What to read. By default, all sources added up.")),
            List.of(),
            true,
            this::changes));
  }

  /** The tools that make an application do something. */
  List<SyncToolSpecification> controls() {
    Argument source = sourceArgument("source", "The application, if there are several.");
    return List.of(
        tool(
            "capture",
            "Captures the next calls of a root, and returns what each did. To make the calls"
                + " yourself, give 0 seconds, and read them afterwards with captures.",
            List.of(
                Argument.of("root", "string", "Its exact name as roots gives it. By default, any."),
                Argument.number("count", 1, ReportRequest.MOST_CAPTURES, 1, "How many calls."),
                Argument.number(
                    "seconds",
                    0,
                    McpControl.MOST_SECONDS,
                    McpControl.DEFAULT_SECONDS,
                    "How long to wait for them."),
                source),
            List.of(),
            false,
            given -> McpControl.capture(chosenBy(given), given)),
        tool(
            "sample",
            "Samples stacks densely for a while, which may use 10% of the application's time, and"
                + " explains the traffic of that time alone.",
            List.of(
                Argument.number(
                    "seconds",
                    1,
                    McpControl.MOST_SECONDS,
                    McpControl.DEFAULT_SECONDS,
                    "How long to sample."),
                source),
            List.of(),
            false,
            given -> McpControl.sample(chosenBy(given), given)));
  }

  private Fleet<SnapshotSource> chosenBy(Map<String, String> arguments) {
    String source = arguments.get("source");
    return source == null ? fleet : resolve(source);
  }

  private SyncToolSpecification section(
      String name, String section, String description, int rows, Argument... own) {
    List<Argument> arguments = new ArrayList<>(List.of(own));
    arguments.add(
        new Argument(
            "limit",
            Map.of("type", "integer", "minimum", 0, "maximum", MOST_ROWS, "default", rows)));
    arguments.addAll(SPAN);
    arguments.add(sourceArgument("source", "What to read. By default, all sources added up."));
    return tool(
        name, description, arguments, List.of(), true, given -> report(section, rows, given));
  }

  private Argument sourceArgument(String name, String meaning) {
    return Argument.of(name, "string", meaning + " " + allowedSources());
  }

  private String allowedSources() {
    List<String> names = fleet.sources().stream().map(SnapshotSource::name).limit(20).toList();
    return "Give a snapshot file under the working directory, or one of: "
        + String.join(", ", names);
  }

  private static SyncToolSpecification tool(
      String name,
      String description,
      List<Argument> arguments,
      List<String> required,
      boolean readOnly,
      Function<Map<String, String>, String> answer) {
    Map<String, Object> properties = new LinkedHashMap<>();
    arguments.forEach(argument -> properties.put(argument.name(), argument.schema()));
    Map<String, Object> schema = new LinkedHashMap<>(Map.of("type", "object"));
    schema.put("properties", properties);
    schema.put("required", required);
    schema.put("additionalProperties", false);
    ToolAnnotations hints =
        ToolAnnotations.builder()
            .readOnlyHint(readOnly)
            .destructiveHint(false)
            .openWorldHint(false)
            .build();
    return new SyncToolSpecification(
        Tool.builder(name, schema).description(description).annotations(hints).build(),
        (exchange, call) -> {
          Map<String, String> given = new HashMap<>();
          if (call.arguments() != null) {
            call.arguments().forEach((key, value) -> given.put(key, String.valueOf(value)));
          }
          // Models often send an empty text for an argument that they mean to leave out.
          given.values().removeIf(String::isEmpty);
          try {
            return result(answer.apply(given), false);
          } catch (CommandException failure) {
            return result(String.valueOf(failure.getMessage()), true);
          }
        });
  }

  private static CallToolResult result(String text, boolean failed) {
    return CallToolResult.builder().addTextContent(McpAnswers.cut(text)).isError(failed).build();
  }

  private String report(String section, int defaultRows, Map<String, String> arguments) {
    String source = arguments.remove("source");
    String limit = arguments.remove("limit");
    // A table shortens long cells, and a finding or a statement is of use only when it is whole.
    boolean json = section.equals("findings") || section.equals("sql");
    arguments.put("format", json ? "json" : "table");
    arguments.put("percentiles", "50,95,99");
    ReportRequest request = ReportRequest.parse(arguments, section, UTF_8);
    Snapshot snapshot = loader.apply(source == null ? fleet : resolve(source), request);
    request.requireSectionsIn(snapshot);
    int rows = limit == null ? defaultRows : (int) Double.parseDouble(limit);
    return McpAnswers.withRowsThatFit(
        rows == 0 ? MOST_ROWS : rows,
        fewer -> {
          arguments.put("limit", Integer.toString(fewer));
          String text = ReportRequest.parse(arguments, section, UTF_8).render(snapshot);
          return json
              ? McpAnswers.jsonWithFewWarnings(text)
              : McpAnswers.tableWithFewWarnings(text);
        });
  }

  private String compare(Map<String, String> arguments) {
    Fleet<SnapshotSource> base = resolve(arguments.getOrDefault("base", ""));
    String headName = arguments.get("head");
    Fleet<SnapshotSource> head =
        headName != null
            ? resolve(headName)
            : new Fleet<>(
                fleet.sources().stream().filter(other -> !base.sources().contains(other)).toList());
    if (head.sources().isEmpty()) {
      throw new CommandException(
          "There is no other source, so head is needed. " + allowedSources());
    }
    ReportRequest request =
        ReportRequest.parse(Map.of("filter", arguments.getOrDefault("filter", "")), null, UTF_8);
    return CompareCommand.compare(
            loader.apply(base, request),
            loader.apply(head, request),
            request,
            CompareCommand.DEFAULT_THRESHOLD,
            CompareCommand.DEFAULT_MIN_CALLS)
        .toMarkdown();
  }

  private String changes(Map<String, String> arguments) {
    Fleet<SnapshotSource> sources = chosenBy(arguments);
    return Changes.read(
            request -> loader.apply(sources, request),
            arguments,
            CompareCommand.DEFAULT_THRESHOLD,
            CompareCommand.DEFAULT_MIN_CALLS,
            CompareCommand::tailOfT)
        .toText(UTF_8);
  }

  /** A model's text is never taken for a URL, a process or standard input. */
  private Fleet<SnapshotSource> resolve(String name) {
    for (SnapshotSource source : fleet.sources()) {
      if (source.name().equals(name)) {
        return new Fleet<>(List.of(source));
      }
    }
    Path file = fileUnderWorkingDirectory(name);
    if (file == null) {
      throw new CommandException(
          "The source " + Printable.quoted(name) + " cannot be read. " + allowedSources());
    }
    return new Fleet<>(List.of(new SnapshotFile(file.toString())));
  }

  private static @Nullable Path fileUnderWorkingDirectory(String name) {
    try {
      Path directory = Path.of("").toRealPath();
      Path file = directory.resolve(name).normalize();
      // The first check touches no file, because on Windows a path can name another machine.
      return file.startsWith(directory)
              && Files.isRegularFile(file)
              && file.toRealPath().startsWith(directory)
          ? file
          : null;
    } catch (IOException | InvalidPathException unusable) {
      return null;
    }
  }
}
