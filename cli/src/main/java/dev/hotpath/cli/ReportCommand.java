package dev.hotpath.cli;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.terminal.Colours;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.report.Snapshot;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "report", description = "Prints the report of one or many sources.")
final class ReportCommand implements Callable<Integer> {

  private final ProcessContext process;

  @CommandLine.Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description = "Snapshot files, URLs or pid:1234.")
  private List<String> sources = List.of();

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "table (default), json, json-pretty, csv, html, folded, svg, pprof, trace or snapshot.")
  private String format = "table";

  @Option(names = "--section", paramLabel = "NAME", description = "Only this one, such as sql.")
  private @Nullable String section;

  @Option(
      names = "--id",
      paramLabel = "ROW",
      description = "One row's distribution and calls, by its id or name.")
  private @Nullable String id;

  @Option(names = "--sort", paramLabel = "COLUMN", description = "Such as self, calls or p99.")
  private @Nullable String sort;

  @Option(names = "--limit", paramLabel = "ROWS", description = "For each section; 0 for all.")
  private @Nullable String limit;

  @Option(names = "--unit", paramLabel = "UNIT", description = "auto, ns, us, ms or s.")
  private @Nullable String unit;

  @Option(
      names = "--root",
      paramLabel = "NAME",
      description = "Only this root's sampled stacks, such as 'GET /books'.")
  private @Nullable String root;

  @Option(
      names = "--slow",
      description = "Only the sampled stacks of calls above their root's p95.")
  private boolean slow;

  @Option(
      names = "--min",
      paramLabel = "TIME",
      description = "Leave out nodes of the tree or the stacks below this, such as 5ms.")
  private @Nullable String min;

  @Mixin private final Selection selection = new Selection();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private Path file = OutputFile.STANDARD;

  @Mixin private final SnapshotLoader loader = new SnapshotLoader();
  @Mixin private final Connection connection = new Connection();

  ReportCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    OutputFile output = new OutputFile(file, process);
    output.requireWritable();
    Map<String, String> parameters = parameters();
    Charset charset = output.isStandard() ? process.charset() : StandardCharsets.UTF_8;
    ReportRequest request = ReportRequest.parse(parameters, section, charset);
    if (request.isBinary()) {
      output.requireNoTerminal();
      output.write(request.renderBytes(read(connection.sources(process, sources), request)));
      return Main.OK;
    }
    String report = report(request, parameters, charset);
    boolean painted = request.isTable() && output.isStandard() && process.printsColour();
    output.write(new Colours(painted).paint(report));
    return Main.OK;
  }

  private Map<String, String> parameters() {
    Map<String, @Nullable String> given = selection.parameters();
    given.put("format", format);
    given.put("sort", sort);
    given.put("limit", limit);
    given.put("unit", unit);
    given.put("root", root);
    given.put("slow", slow ? "true" : null);
    given.put("min", min);
    given.put("id", id);
    given.put("section", id == null || "calls".equalsIgnoreCase(section) ? null : section);
    Map<String, String> parameters = new LinkedHashMap<>();
    given.forEach(
        (name, value) -> {
          if (value != null) {
            parameters.put(name, value);
          }
        });
    return parameters;
  }

  /**
   * A single application writes its own report, which can hold more than a snapshot does. An older
   * one would ignore from and to, which only its snapshot shows.
   */
  private String report(ReportRequest request, Map<String, String> parameters, Charset charset) {
    Fleet<SnapshotSource> fleet = connection.sources(process, sources);
    if (fleet.sources().size() == 1
        && fleet.sources().get(0) instanceof Endpoint endpoint
        && !request.namesRoot()
        && parameters.keySet().stream().noneMatch(List.of("from", "to")::contains)
        && !loader.acceptsFindings()
        && charset.equals(StandardCharsets.UTF_8)) {
      return endpoint.report(request, parameters);
    }
    return request.render(read(fleet, request));
  }

  private Snapshot read(Fleet<SnapshotSource> fleet, ReportRequest request) {
    Snapshot snapshot = loader.read(fleet, request, process);
    request.requireSectionsIn(snapshot);
    return snapshot;
  }
}
