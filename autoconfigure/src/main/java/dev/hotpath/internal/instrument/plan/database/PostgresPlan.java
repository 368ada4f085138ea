package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.database.Condition.Comparison;
import dev.hotpath.internal.instrument.plan.statement.Word;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the text of PostgreSQL's {@code EXPLAIN VERBOSE}, in which every column has its alias. */
final class PostgresPlan {

  private static final Pattern NODE =
      Pattern.compile(
          "( *(?:->  )?)(.+)  \\(cost=[\\d.]+\\.\\.([\\d.]+) rows=(\\d+) width=\\d+\\)");
  private static final Pattern DETAIL = Pattern.compile("( *)([\\w -]+): (.*)", Pattern.DOTALL);
  private static final Pattern READ =
      Pattern.compile("(Parallel )?(Seq|Index|Index Only|Bitmap Heap) Scan .*");

  /** The steps after which a row that is returned no longer stands for one row that was read. */
  private static final Pattern COMBINING =
      Pattern.compile(
          "^(\\w+ )?(\\w*Aggregate|Group|Unique|WindowAgg|\\w*SetOp)\\b|(Semi|Anti) Join");

  /** With the default settings, a scan costs about this much for each row. */
  private static final double COST_OF_ROW = 0.025;

  /** A parallel step shows the rows of one process, and by default about this many share them. */
  private static final double PROCESSES = 2.4;

  private static final class Node {
    final String title;
    final int indent;
    final double cost;
    final double rows;
    final List<Node> inputs = new ArrayList<>();
    final Map<String, List<Word>> details = new HashMap<>();
    @Nullable Node parent;
    @Nullable TableRead read;

    /** The word before a subquery's plan, such as SubPlan. It is empty for a step's input. */
    String role = "";

    Node(Matcher line) {
      indent = line.group(1).length();
      title = line.group(2);
      cost = Double.parseDouble(line.group(3));
      rows = Double.parseDouble(line.group(4));
    }

    List<Word> detail(String name) {
      return details.getOrDefault(name, List.of());
    }

    boolean contains(Predicate<Node> wanted) {
      return wanted.test(this) || inputs.stream().anyMatch(input -> input.contains(wanted));
    }
  }

  private final List<Node> nodes = new ArrayList<>();
  private final List<String> steps = new ArrayList<>();

  private PostgresPlan() {}

  static Plan read(String text) {
    PostgresPlan plan = new PostgresPlan();
    plan.parse(Plan.withoutTexts(text).lines().toList());
    List<Node> reads = plan.nodes.stream().filter(node -> node.read != null).toList();
    for (Node node : reads) {
      TableRead read = Objects.requireNonNull(node.read);
      read.cost = node.cost / COST_OF_ROW * runsOf(node);
      addJoin(node, read);
      plan.addOrder(node, read);
      read.returnsMatches = plan.returnsMatches(node, read);
    }
    TableName deleted =
        plan.nodes.stream()
            .filter(node -> node.title.startsWith("Delete on "))
            .map(node -> readOf(node.title).table)
            .findFirst()
            .orElse(null);
    return new Plan(
        plan.steps,
        reads.stream().map(node -> Objects.requireNonNull(node.read)).toList(),
        deleted);
  }

  private void parse(List<String> lines) {
    String role = "";
    for (String line : lines) {
      Matcher node = NODE.matcher(line);
      Matcher detail = DETAIL.matcher(line);
      if (node.matches() && (nodes.isEmpty() || node.group(1).contains("->"))) {
        add(new Node(node), role);
        steps.add(line);
        role = "";
      } else if (!line.startsWith(" ")) {
        // What follows the tree is about compiling it.
        break;
      } else if (!detail.matches()) {
        role = line.strip();
        steps.add(line);
      } else if (!detail.group(2).equals("Output")) {
        boolean count = detail.group(2).matches("Workers Planned|Subplans Removed|Planned \\w+");
        String text = count ? detail.group(3) : Plan.withoutLiterals(detail.group(3));
        nodes
            .get(nodes.size() - 1)
            .details
            .put(detail.group(2), Word.split(text, Dialect.STANDARD));
        steps.add(detail.group(1) + detail.group(2) + ": " + text);
      }
    }
    nodes.stream()
        .filter(node -> READ.matcher(node.title).matches())
        .forEach(PostgresPlan::addRead);
  }

  private void add(Node node, String role) {
    Node parent = nodes.isEmpty() ? null : nodes.get(nodes.size() - 1);
    while (parent != null && parent.indent >= node.indent) {
      parent = parent.parent;
    }
    node.parent = parent;
    node.role = role;
    if (parent != null && role.isEmpty()) {
      parent.inputs.add(node);
    }
    nodes.add(node);
  }

  private static void addRead(Node node) {
    TableRead read = readOf(node.title);
    for (String detail : List.of("Index Cond", "Recheck Cond", "Filter")) {
      for (Condition condition : Condition.allOf(node.detail(detail))) {
        (detail.equals("Filter") ? read.filters : read.indexed).add(seenFrom(read, condition));
      }
    }
    node.read = read;
  }

  /** Reads the end of a title: {@code on schema.table alias}. */
  private static TableRead readOf(String title) {
    List<Word> words = Word.split(title, Dialect.STANDARD);
    int on = Word.find(words, "on");
    TableName table = new TableName(Word.at(words, on + 1).name(), Word.at(words, on + 3).name());
    return new TableRead(table, words.get(words.size() - 1).name());
  }

  /** Puts the table's own column first. A column of another table is then like a parameter. */
  private static Condition seenFrom(TableRead read, Condition condition) {
    boolean first = isOf(read, condition.column());
    return first == isOf(read, condition.other())
        ? Condition.UNKNOWN
        : first ? condition : condition.reversed();
  }

  private static boolean isOf(TableRead read, @Nullable ColumnName column) {
    return column != null && column.alias().equals(read.alias);
  }

  private static double runsOf(Node node) {
    Node parent = node.parent;
    if (parent == null || node.role.startsWith("InitPlan")) {
      return 1;
    }
    if (parent.title.equals("Materialize") || parent.title.endsWith("Hash")) {
      return 1;
    }
    if (parent.title.startsWith("Nested Loop") && parent.inputs.indexOf(node) == 1) {
      return parent.inputs.get(0).rows * runsOf(parent);
    }
    boolean once = parent.detail("Filter").stream().anyMatch(word -> word.is("hashed"));
    return (node.role.startsWith("SubPlan") && !once ? parent.rows : 1) * runsOf(parent);
  }

  /** Finds the join that keeps only those of the table's rows that match its other input. */
  private static void addJoin(Node node, TableRead read) {
    for (Node side = node; side.parent != null && side.role.isEmpty(); side = side.parent) {
      Node join = side.parent;
      if (join.inputs.size() == 2 && !keepsAllRows(join, side)) {
        for (String detail : List.of("Hash Cond", "Merge Cond", "Join Filter")) {
          for (Condition condition : Condition.allOf(join.detail(detail))) {
            Condition own = seenFrom(read, condition);
            if (own.test() == Comparison.EQUAL && own.column() != null && own.other() != null) {
              read.joinedBy.add(own.column().name());
            }
          }
        }
        if (!read.joinedBy.isEmpty()) {
          Node other = join.inputs.get(1 - join.inputs.indexOf(side));
          boolean shared = other.contains(step -> step.title.startsWith("Parallel "));
          read.joinedRows = other.rows * (shared ? PROCESSES : 1);
          return;
        }
      }
    }
  }

  private static boolean keepsAllRows(Node join, Node side) {
    boolean first = join.inputs.indexOf(side) == 0;
    return join.title.contains("Full Join")
        || (join.title.contains("Right")
            ? !first
            : first && join.title.matches(".*(Left|Anti) Join"));
  }

  /** Finds a sort under a limit by this table's columns alone, or its columns in a grouping. */
  private void addOrder(Node node, TableRead read) {
    for (Node side = node; side.parent != null && side.role.isEmpty(); side = side.parent) {
      Node step = side.parent;
      boolean outerJoin = step.title.matches(".*(Left|Right|Full) Join");
      if (COMBINING.matcher(step.title).find()) {
        read.groupedBy =
            SortColumn.allOf(step.detail("Group Key")).stream()
                .filter(key -> isOf(read, key.column()))
                .map(key -> key.column().name())
                .toList();
        return;
      }
      if (outerJoin && !keepsAllRows(step, side)) {
        return;
      }
      if (step.title.equals("Sort") && isUnderLimit(step) && !hasOtherFilters(node)) {
        read.sortedBy = ownColumns(read, step.detail("Sort Key"));
        return;
      }
    }
  }

  private static List<SortColumn> ownColumns(TableRead read, List<Word> keys) {
    List<SortColumn> columns = SortColumn.allOf(keys);
    return columns.stream().allMatch(key -> isOf(read, key.column())) ? columns : List.of();
  }

  private static boolean isUnderLimit(Node node) {
    Node step = node.parent;
    while (step != null
        && step.title.matches("Gather Merge|Result|LockRows|Nested Loop Left Join")) {
      step = step.parent;
    }
    return step != null && step.title.equals("Limit");
  }

  private boolean hasOtherFilters(Node own) {
    return nodes.stream()
        .filter(node -> node != own)
        .anyMatch(
            node ->
                node.details.containsKey("Filter")
                    || (node.read != null
                        && node.read.indexed.stream().anyMatch(used -> used.other() == null)));
  }

  /** Under a limit, few rows are returned however many meet the conditions. */
  private boolean returnsMatches(Node node, TableRead read) {
    for (Node side = node; side.parent != null; side = side.parent) {
      Node step = side.parent;
      if (!side.role.isEmpty()
          || COMBINING.matcher(step.title).find()
          || step.title.equals("Limit")) {
        return false;
      }
    }
    return read.filters.isEmpty() || !hasOtherFilters(node);
  }
}
