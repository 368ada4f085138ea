package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.format.RowChoice;
import dev.hotpath.internal.present.table.Cells;
import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Table;
import dev.hotpath.internal.present.table.Tables;
import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One section's tab: its table, sort order, folded rows and selection, kept over refreshes. */
public final class Listing {

  private static final int MOST_HOTSPOTS = 10;
  private static final Set<String> MINOR_COLUMNS = Set.of("maxNs", "type", "lastCheckpoint");

  private final Section section;
  private final Set<String> folded = new HashSet<>();
  private List<Table> tables = List.of();
  private List<ListedRow> entries = List.of();
  private int tableIndex;
  private @Nullable Column sort;
  private @Nullable String selectedKey;
  private int selected;
  private int top;

  private Listing(Section section) {
    this.section = section;
  }

  /**
   * Returns one for each tab. Calls are shown as a row's details, and a timeline needs a viewer.
   */
  public static List<Listing> tabs() {
    return Sections.ALL.stream()
        .filter(section -> !Sections.SINGLE_CALLS.contains(section))
        .map(Listing::new)
        .toList();
  }

  public String name() {
    return section.name();
  }

  public String title() {
    return tables.isEmpty() ? section.tables().get(0).title() : table().title();
  }

  public String whenEmpty() {
    return section.whenEmpty();
  }

  public boolean hasRowsIn(Snapshot snapshot) {
    return !ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS)).rows(section).isEmpty();
  }

  /** Returns the tab to open on: the findings, else the functions, else the routes. */
  public static int openingTab(List<Listing> tabs, Snapshot whole) {
    ReportData data = ReportData.of(whole, Query.everything(Percentile.DEFAULTS));
    Section first =
        Stream.of(Sections.FINDINGS, Sections.FUNCTIONS, Sections.ROUTES)
            .filter(section -> !data.rows(section).isEmpty())
            .findFirst()
            .orElse(Sections.FUNCTIONS);
    return tabs.stream().map(tab -> tab.section).toList().indexOf(first);
  }

  /** Returns the activities and hotspots of a row of the routes, and nothing for other rows. */
  public List<String> explain(ListedRow entry, Snapshot snapshot) {
    Presentation presentation = new Presentation(snapshot);
    RootProfile root =
        section.equals(Sections.ROUTES)
            ? RootProfile.allOf(presentation).get(entry.line().row().get(Fields.ID, ""))
            : null;
    return root == null ? List.of() : RootText.lines(root, presentation, MOST_HOTSPOTS);
  }

  /** Returns the request for this section's rows, in the window of the given one. */
  public ReportRequest request(ReportRequest base) {
    return base.snapshotOf(section);
  }

  /** Returns the request for the row's detail tables, or null if the row has no id. */
  public @Nullable ReportRequest detailsRequest(ListedRow entry, ReportRequest base) {
    Row row = entry.line().row();
    String id = row.get(Fields.ID);
    // Rows of the tree and open calls name their section. The row of a budget or a stack may be in
    // any.
    Section owner =
        Sections.named(row.get(Fields.SECTION, ""))
            .orElse(List.of(Sections.BUDGETS, Sections.STACKS).contains(section) ? null : section);
    return id == null ? null : base.detailsOf(new RowChoice(id, owner));
  }

  public void update(@Nullable Snapshot snapshot, ReportRequest request, String filter) {
    Query query = request.options().query();
    String order = sort == null ? null : String.join(".", sort.path());
    Query sorted =
        new Query(
            query.percentiles(),
            order,
            0,
            filter.isEmpty() ? null : filter,
            query.category(),
            query.trees());
    tables =
        snapshot == null
            ? List.of()
            : Tables.of(ReportData.of(snapshot, sorted), section, Unit.AUTO);
    entries = tables.isEmpty() ? List.of() : visibleEntries(table());
    int found = entries.stream().map(ListedRow::key).toList().indexOf(selectedKey);
    selected = Math.max(0, found >= 0 ? found : Math.min(selected, entries.size() - 1));
  }

  private List<ListedRow> visibleEntries(Table table) {
    List<ListedRow> visible = new ArrayList<>();
    List<String> path = new ArrayList<>();
    Map<String, Integer> seen = new HashMap<>();
    List<String> sortPath = table.columns().get(Math.max(0, sortColumn())).path();
    int hiddenBelow = Integer.MAX_VALUE;
    for (Table.Line line : table.lines()) {
      if (line.role() == Table.Role.ROW && line.depth() <= hiddenBelow) {
        Row row = line.row();
        path.subList(Math.min(line.depth(), path.size()), path.size()).clear();
        path.add(row.get(Fields.ID, line.cells().get(0)) + "@" + row.get(Fields.THREAD_ID));
        String place = String.join("\n", path);
        String key = place + "#" + seen.merge(place, 1, Integer::sum);
        double value = row.at(sortPath) instanceof Number number ? number.doubleValue() : 0;
        visible.add(new ListedRow(key, line, folded.contains(key), value));
        hiddenBelow = folded.contains(key) ? line.depth() : Integer.MAX_VALUE;
      }
    }
    return visible;
  }

  private Table table() {
    return tables.get(tableIndex % tables.size());
  }

  /** Like the other methods about columns, this needs a {@link #tableCount()} above zero. */
  public List<String> headings() {
    return table().columns().stream().map(Column::heading).toList();
  }

  public boolean isFigure(int column) {
    return Table.isFigure(table().columns().get(column));
  }

  /** Returns 0 for a column of zeros, 1 for a minor column, and 2 for any other. */
  public int importance(int column) {
    if (table().lines().stream().allMatch(line -> line.cells().get(column).matches("0?"))) {
      return 0;
    }
    List<String> path = table().columns().get(column).path();
    String last = path.get(path.size() - 1);
    return (path.contains("percentiles") && !last.equals("p99")) || MINOR_COLUMNS.contains(last)
        ? 1
        : 2;
  }

  /** Returns whether the detail tables of a row already begin with its columns. */
  public boolean isTimed() {
    return Sections.TIMED.contains(section);
  }

  /**
   * Describes a row in full.
   *
   * @param cells receives the heading and the text of each column that has a value
   * @param lists receives the name and the items of each further list, such as stack frames
   */
  public void describe(
      ListedRow entry,
      ReportRequest request,
      BiConsumer<String, String> cells,
      BiConsumer<String, List<String>> lists) {
    Row row = entry.line().row();
    Set<List<String>> shown = new HashSet<>(Set.of(List.of(TreeSection.CHILDREN.key())));
    for (TableLayout layout : section.tables()) {
      for (Column column : layout.columns(request.options().query().percentiles())) {
        String cell = Cells.of(row, column, Unit.AUTO);
        if (shown.add(column.path()) && !cell.isEmpty()) {
          cells.accept(column.heading(), cell);
        }
      }
    }
    String location = row.get(HotspotsSection.LOCATION);
    if (location != null) {
      cells.accept("Location", Printable.of(location));
    }
    if (section instanceof FindingsSection) {
      Optional.ofNullable(row.get(SampleNodes.SAMPLES))
          .ifPresent(samples -> cells.accept("Samples", samples.toString()));
      List<String> sites = FindingsText.sites(row);
      if (!sites.isEmpty()) {
        shown.add(List.of(FindingsSection.SITES.key()));
        lists.accept(FindingsSection.SITES.key(), sites.stream().map(Printable::of).toList());
      }
    }
    row.values()
        .forEach(
            (key, value) -> {
              if (!shown.contains(List.of(key))
                  && value instanceof List<?> items
                  && !items.isEmpty()) {
                lists.accept(
                    key,
                    items.stream()
                        .map(i -> Printable.of(Cells.text(i, Kind.TEXT, Unit.AUTO)))
                        .toList());
              }
            });
  }

  public @Nullable ListedRow selectedRow() {
    return entries.isEmpty() ? null : entries.get(selected);
  }

  public int tableCount() {
    return tables.size();
  }

  public List<ListedRow> entries() {
    return entries;
  }

  public int selected() {
    return selected;
  }

  /** False once the row that the user chose is gone, and the selection rests on another. */
  public boolean isSelectionPresent() {
    return !entries.isEmpty() && entries.get(selected).key().equals(selectedKey);
  }

  /** The first row to show, moved only as far as it takes to keep the selection in view. */
  public int top(int height) {
    top = Math.max(Math.min(top, selected), selected - height + 1);
    top = Math.max(0, Math.min(top, entries.size() - height));
    return top;
  }

  /** Returns the index of the column that sorts the table, or -1 if it is not shown. */
  public int sortColumn() {
    Table table = table();
    List<String> path =
        sort != null
            ? sort.path()
            : section.tables().stream()
                .filter(layout -> layout.title().equals(table.title()))
                .findFirst()
                .orElseThrow()
                .order();
    return table.columns().stream().map(Column::path).toList().indexOf(path);
  }

  /** Moves the selection, which from then on follows its row when the order changes. */
  public void move(int rows) {
    if (!entries.isEmpty()) {
      selected = (int) Math.max(0, Math.min(entries.size() - 1, (long) selected + rows));
      selectedKey = entries.get(selected).key();
    }
  }

  public void sortBy(int step) {
    if (!tables.isEmpty()) {
      Table table = table();
      sort = table.columns().get(Math.floorMod(sortColumn() + step, table.columns().size()));
      selectedKey = null;
      selected = 0;
    }
  }

  public void nextTable() {
    tableIndex = (tableIndex + 1) % Math.max(1, tables.size());
    sort = null;
  }

  public void fold() {
    move(0);
    if (!entries.isEmpty() && entries.get(selected).hasChildren()) {
      String key = entries.get(selected).key();
      if (!folded.remove(key)) {
        folded.add(key);
      }
    }
  }
}
