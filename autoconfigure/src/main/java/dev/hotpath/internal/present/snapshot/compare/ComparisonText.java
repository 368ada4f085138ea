package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.format.Content;
import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Table;
import dev.hotpath.internal.present.table.TextTable;
import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A comparison for people: the outcome, the changes that count, and a table for each section. */
final class ComparisonText {

  private static final String LEGEND =
      "! marks a change past the threshold and the noise, ~ one within the noise, = one that hardly slows the roots, ? too few calls. A percentile needs 10 calls above it.";

  private final Comparison comparison;

  ComparisonText(Comparison comparison) {
    this.comparison = comparison;
  }

  String plain(Charset charset) {
    return Content.toString(
        out -> {
          if (!comparison.findings().isEmpty()) {
            out.write("Findings\n\n");
            for (FindingChange change : comparison.findings()) {
              out.write(String.join("\n   ", linesOf(change)) + "\n\n");
            }
          }
          for (Table table : tables()) {
            TextTable.write(table, charset, out);
            out.write('\n');
          }
          out.write(LEGEND + "\n\n");
          for (String row : changedRows()) {
            out.write("- " + row + "\n");
          }
          out.write(outcome() + "\n");
        });
  }

  String markdown() {
    StringBuilder text = new StringBuilder("**" + outcome() + "**\n\n");
    List<String> rows = changedRows();
    rows.forEach(row -> text.append("- ").append(escape(row)).append('\n'));
    text.append(rows.isEmpty() ? "" : "\n");
    if (!comparison.findings().isEmpty()) {
      text.append("### Findings\n\n");
      for (FindingChange change : comparison.findings()) {
        text.append(
            linesOf(change).stream()
                .map(ComparisonText::escape)
                .collect(Collectors.joining("\\\n  ", "- ", "\n")));
      }
      text.append('\n');
    }
    for (Table table : tables()) {
      text.append("### ").append(table.title()).append("\n\n");
      text.append(markdownRow(table.columns().stream().map(Column::heading)));
      text.append(
          markdownRow(table.columns().stream().map(c -> Table.isFigure(c) ? "--:" : ":--")));
      table
          .lines()
          .forEach(l -> text.append(markdownRow(l.cells().stream().map(ComparisonText::escape))));
      text.append('\n');
    }
    return text + escape(LEGEND) + "\n";
  }

  private static List<String> linesOf(FindingChange change) {
    Row finding = change.finding();
    List<String> lines = new ArrayList<>();
    lines.add(change.status().words + ": " + FindingsText.message(finding));
    FindingsText.location(finding).ifPresent(lines::add);
    Optional.ofNullable(change.describeCost()).ifPresent(lines::add);
    Optional.ofNullable(change.describeGain()).ifPresent(lines::add);
    return lines.stream().map(Printable::of).toList();
  }

  private static String markdownRow(Stream<String> cells) {
    return cells.collect(Collectors.joining(" | ", "| ", " |\n"));
  }

  /** Escapes Markdown, so that a name cannot start a list or a heading, or mention a user. */
  private static String escape(String text) {
    return text.replaceAll(
        "[\\\\`*_\\[\\]<>|~&#$@:]|^[-+](?= )|(?<=^[0-9]{1,9})[.)](?= )", "\\\\$0");
  }

  private String outcome() {
    String counts =
        Stream.of(ChangeResult.values())
            .filter(verdict -> comparison.count(verdict) > 0)
            .map(verdict -> comparison.count(verdict) + " " + verdict.words())
            .collect(Collectors.joining(", "));
    String threshold =
        BigDecimal.valueOf(comparison.rules().thresholdPercent())
            .stripTrailingZeros()
            .toPlainString();
    String judgement =
        (comparison.hasRegression() ? "Regression" : "No regression") + " past " + threshold + "%";
    return (comparison.hasJudged() ? judgement : "No row could be judged")
        + ". Rows: "
        + counts
        + "."
        + (comparison.count(ChangeResult.TOO_FEW) == 0
            ? ""
            : " A row needs " + comparison.rules().minCalls() + " calls on each side.");
  }

  private List<String> changedRows() {
    List<String> rows = new ArrayList<>();
    for (Comparison.Pair pair : comparison.pairs()) {
      String changes =
          pair.changes().stream()
              .filter(change -> comparison.verdictOn(change).counts())
              .map(
                  c ->
                      c.metric()
                          + " "
                          + figure(c.base(), c.kind())
                          + " to "
                          + figure(c.head(), c.kind()))
              .collect(Collectors.joining(", "));
      if (!changes.isEmpty()) {
        String verdict = comparison.verdictOn(pair).words();
        rows.add(Printable.of(pair.name()) + " is " + verdict + ": " + changes);
      }
    }
    return rows;
  }

  private List<Table> tables() {
    List<Table> tables = new ArrayList<>();
    for (Section section : Sections.TIMED) {
      List<Comparison.Pair> pairs =
          comparison.pairs().stream().filter(pair -> pair.section().equals(section)).toList();
      if (!pairs.isEmpty()) {
        tables.add(table(section.tables().get(0).title(), pairs));
      }
    }
    return tables;
  }

  private Table table(String title, List<Comparison.Pair> pairs) {
    List<String> metrics =
        pairs.stream()
            .flatMap(pair -> pair.changes().stream())
            .map(Change::metric)
            .distinct()
            .toList();
    List<Column> columns = new ArrayList<>();
    Stream.of("Name", "Verdict").forEach(heading -> columns.add(Column.of(heading, Kind.TEXT, "")));
    Stream.concat(
            Stream.of("Base calls", "Head calls"), metrics.stream().map(ComparisonText::heading))
        .forEach(heading -> columns.add(Column.of(heading, Kind.DECIMAL, "")));
    return new Table(title, columns, pairs.stream().map(pair -> line(pair, metrics)).toList(), 0);
  }

  private static String heading(String metric) {
    return switch (metric) {
      case Change.MEAN -> "Mean";
      case Change.ALLOCATION -> "Allocation";
      case Change.SQL -> "SQL/request";
      default -> metric;
    };
  }

  private Table.Line line(Comparison.Pair pair, List<String> metrics) {
    List<String> cells = new ArrayList<>();
    cells.add(Printable.of(pair.name()));
    cells.add(comparison.verdictOn(pair).words());
    cells.add(String.valueOf(pair.baseCalls()));
    cells.add(String.valueOf(pair.headCalls()));
    for (String metric : metrics) {
      cells.add(
          pair.changes().stream()
              .filter(change -> change.metric().equals(metric))
              .map(change -> mark(comparison.verdictOn(change)) + percent(change.percent()))
              .findFirst()
              .orElse(""));
    }
    return new Table.Line(Table.Role.ROW, Row.builder().build(), 0, cells);
  }

  private static String mark(ChangeResult verdict) {
    return switch (verdict) {
      case WORSE, BETTER -> "! ";
      case NOISE -> "~ ";
      case HARMLESS -> "= ";
      case TOO_FEW -> "? ";
      default -> "";
    };
  }

  private static String percent(@Nullable Double percent) {
    if (percent == null) {
      return "from 0";
    }
    long rounded = Math.round(percent);
    if (rounded == -100 && percent > -100) {
      // Only a figure that fell to zero has fallen by 100%.
      return Math.max(-999, Math.round(10 * percent)) / 10.0 + "%";
    }
    return (rounded > 0 ? "+" : "") + rounded + "%";
  }

  private static String figure(double value, Kind kind) {
    return switch (kind) {
      case NANOS -> HumanFormat.time(Math.round(value));
      case BYTES -> HumanFormat.bytes(Math.round(value));
      default -> HumanFormat.decimal(value);
    };
  }
}
