package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.allocation.AllocationStacksSection;
import dev.hotpath.internal.report.allocation.AllocationsSection;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.database.TransactionsSection;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.history.TrafficSection;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.schema.AcceptedSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.SamplesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.startup.StartupSection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Every section, in the report's order. */
public final class Sections {

  public static final Section FUNCTIONS = new FunctionsSection();
  public static final OutgoingSection SQL =
      new OutgoingSection(
          "sql",
          "SQL",
          "SQL",
          List.of(Activity.SQL, Activity.CONNECTION_WAIT),
          "No statement has run. Those sent through a DataSource bean appear here, unless"
              + " profiling.sql.enabled is false.",
          Column.of("Rows", OutgoingSection.ROWS),
          Column.of("Max rows", OutgoingSection.MAX_ROWS));
  public static final OutgoingSection HTTP =
      new OutgoingSection(
          "http",
          "Outgoing HTTP",
          "HTTP",
          List.of(Activity.HTTP),
          "No outgoing call has ended. Build RestClient, RestTemplate or WebClient from the builder"
              + " that Spring Boot injects, and leave profiling.http.enabled on.");
  public static final OutgoingSection OUTGOING =
      new OutgoingSection(
          "outgoing",
          "Other outgoing calls",
          "Other",
          List.of(),
          "No call to Redis, MongoDB, a message broker or another measured service has ended.");
  public static final RoutesSection ROUTES = new RoutesSection(List.of(SQL, HTTP));
  public static final Section FINDINGS = new FindingsSection();
  public static final Section ACCEPTED = new AcceptedSection();
  public static final Section HOTSPOTS = new HotspotsSection();
  public static final Section STACKS = new StacksSection();
  public static final Section SAMPLES = new SamplesSection();
  public static final Section PLANS = new PlansSection(SQL);
  public static final Section ALLOCATIONS = new AllocationsSection();
  public static final Section ALLOCATION_STACKS = new AllocationStacksSection(ALLOCATIONS);
  public static final Section TRANSACTIONS = new TransactionsSection();
  public static final Section CONNECTIONS = new ConnectionsSection();
  public static final Section SATURATION = new SaturationSection();
  public static final Section STARTUP = new StartupSection();
  public static final Section STARTUP_FINDINGS = FindingsSection.ofStartup();
  public static final Section TREE = new TreeSection();
  public static final Section FUTURES = new FuturesSection();
  public static final Section STREAMS = new StreamsSection();
  public static final Section QUEUES = new QueuesSection();
  public static final Section EXECUTORS = new ExecutorsSection();
  public static final Section LOCKS = new LocksSection();
  public static final Section INFLIGHT = new InflightSection();
  public static final Section DEADLOCKS = new DeadlocksSection();
  public static final Section THREADS = new ThreadsSection();
  public static final Section CATEGORIES = new CategoriesSection();
  public static final Section BUDGETS = new BudgetsSection();
  public static final Section UNSEEN = new UnseenSection();
  public static final Section CALLS = new CallsSection();

  /** A recording if there is one, and otherwise the same calls as {@link #RECENT}. */
  public static final Section TIMELINE = new TimelineSection("timeline", "Timeline");

  /** The kept slow and recent calls. It stays empty in a reading whose timeline has them. */
  public static final Section RECENT = new TimelineSection("recent", "Recent and slow calls");

  public static final Section RECORDING = new TimelineSection.Recording();

  public static final CapturesSection CAPTURES = CapturesSection.with(ROUTES, FINDINGS, SAMPLES);
  public static final Section CAPTURE_LIST = CAPTURES.list();
  public static final Section RELEASES = new ReleasesSection();
  public static final Section TRAFFIC = new TrafficSection();

  /** The sections that only the history has. */
  public static final List<Section> OF_HISTORY = List.of(RELEASES, TRAFFIC);

  /** The sections about single calls, which get no table of their own in a console. */
  public static final List<Section> SINGLE_CALLS =
      List.of(CALLS, TIMELINE, RECENT, RECORDING, CAPTURES, CAPTURE_LIST);

  /** The sections whose rows have the timing fields. */
  public static final List<Section> TIMED =
      List.of(FUNCTIONS, ROUTES, SQL, TRANSACTIONS, HTTP, OUTGOING);

  /** The sections that can be drawn as a flame graph. */
  public static final List<Section> TREES = List.of(TREE, STACKS);

  /** The sections of a whole report. */
  public static final List<Section> LISTED =
      List.of(
          FINDINGS,
          FUNCTIONS,
          ROUTES,
          HOTSPOTS,
          ALLOCATIONS,
          SQL,
          PLANS,
          TRANSACTIONS,
          CONNECTIONS,
          HTTP,
          OUTGOING,
          TREE,
          FUTURES,
          STREAMS,
          QUEUES,
          EXECUTORS,
          LOCKS,
          SATURATION,
          INFLIGHT,
          DEADLOCKS,
          CATEGORIES,
          BUDGETS,
          STARTUP_FINDINGS,
          STARTUP,
          UNSEEN);

  /** The sections of a whole snapshot. */
  public static final List<Section> STORED =
      Stream.concat(LISTED.stream(), Stream.of(STACKS, ALLOCATION_STACKS)).toList();

  /** The sections of a whole snapshot, and those that are read only on request. */
  public static final List<Section> ALL =
      Stream.concat(
              STORED.stream(),
              Stream.of(
                  THREADS,
                  CALLS,
                  TIMELINE,
                  RECENT,
                  RECORDING,
                  CAPTURES,
                  CAPTURE_LIST,
                  RELEASES,
                  TRAFFIC))
          .toList();

  /** All that a snapshot can hold. The last two come with the sections that are made from them. */
  public static final List<Section> STORABLE =
      Stream.concat(ALL.stream(), Stream.of(SAMPLES, ACCEPTED)).toList();

  private Sections() {}

  /** The section with this name, in any letter case. */
  public static Optional<Section> named(String name) {
    return ALL.stream().filter(section -> section.name().equalsIgnoreCase(name)).findFirst();
  }
}
