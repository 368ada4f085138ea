package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.sampling.CallPath;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.StackSummary;
import dev.hotpath.testing.Workers;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What decides a finding, and which remedy it gets, while no library's method is known. */
class SymptomTests {
  private static final String OWN = "com.acme.Cart.total:41";
  private static final String LINE = "com.acme.Cart.total(Cart.java:41)";
  private static final String DISPATCH = "org.example.Dispatcher.dispatch";

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());

  @ParameterizedTest
  @CsvSource({
    "org.example.Grammar.parse org.example.Validator.<init>, This object is built anew",
    "java.util.regex.Pattern.<init> java.util.regex.Pattern.compile java.lang.String.matches, This object is built anew",
    "java.text.Collator.key com.acme.Names.key:7 java.util.Comparator.lambda$comparing$1 java.util.TimSort.sort java.util.ArrayList.sort, Compute each element's key once",
    "com.acme.Item.equals:7 java.util.ArrayList.indexOf java.util.ArrayList.contains, Put the elements in a set",
    "java.io.FileInputStream.read com.acme.Artifact.read:7 org.example.Streams.skipFully, Seek instead of reading",
    "java.lang.ClassLoader.loadClass java.lang.Class.forName, The same lookup",
    "java.lang.Throwable.<init> java.lang.NumberFormatException.<init> java.lang.Integer.parseInt, Check the condition first"
  })
  void avoidableWorkHasItsLineAndItsRemedyAtASmallShareOfAQuickRoute(String frames, String remedy) {
    app.requests(
        "GET /",
        10_000,
        i -> {
          app.spend(0.2, (frames + " " + OWN).split(" ", -1));
          app.spend(0.8, DISPATCH);
        });

    Row finding = only();
    assertThat(finding.require(HotspotsSection.LOCATION)).isEqualTo(LINE);
    assertThat(finding.require(FindingsSection.REMEDY)).startsWith(remedy);
  }

  @Test
  void aLibraryThatLooksForFilesUnderAnotherIsNamed() {
    String links = "org.example.Links.encode org.thymeleaf.Link.build org.thymeleaf.View.render";
    app.requests(
        "GET /",
        5000,
        i -> {
          app.spend(0.2, ("java.lang.ClassLoader.getResource " + links).split(" ", -1));
          app.spend(0.2, ("org.example.Paths.match " + links).split(" ", -1));
          app.spend(0.8, "org.thymeleaf.View.render");
          app.spend(0.8, DISPATCH);
        });

    assertThat(only().require(FindingsSection.MESSAGE)).contains("Links.encode");
  }

  @Test
  void oneLibraryCallOnManyLinesIsOneFindingWithItsSites() {
    app.requests(
        "GET /",
        2000,
        i -> {
          for (int line = 0; line < 10; line++) {
            app.spend(0.3, "org.example.Money.convert", "com.acme.Cart.step" + line + ":" + line);
          }
          app.spend(0.3, DISPATCH);
        });

    Row finding = only();
    assertThat(finding.require(HotspotsSection.PERCENT)).isCloseTo(91, within(4.0));
    assertThat(finding.require(FindingsSection.SITES)).hasSize(10);
  }

  @ParameterizedTest
  @CsvSource({"2.8, 1", "0.3, 0"})
  void workThatMayBeNeededMustDwarfTheOverheadAndGetsNoPrescription(double millis, int findings) {
    app.requests(
        "GET /",
        3000,
        i -> {
          app.spend(millis, "org.example.Pdf.render", OWN);
          app.spend(0.2, DISPATCH);
        });

    assertThat(app.report().hotspots()).hasSize(2);
    assertThat(findings())
        .hasSize(findings)
        .allMatch(row -> row.require(FindingsSection.REMEDY).startsWith("The stacks show"));
  }

  @ParameterizedTest
  @CsvSource({"300, 1", "30, 0"})
  void renderingTheViewIsAFindingOnlyIfItIsMuchOfTheRoute(double millis, int findings) {
    app.requests(
        "GET /",
        100,
        i -> {
          app.spend(millis, "org.thymeleaf.View.render");
          for (int part = 0; part < 10; part++) {
            app.spend(9, "com.acme.Part" + part + ".load");
          }
        });

    assertThat(app.report().hotspots().get(0).call()).isEqualTo("org.thymeleaf.View.render");
    assertThat(findings()).hasSize(findings);
  }

  /** The round trip is that of the commit. */
  @ParameterizedTest
  @CsvSource({"8, 0.2, 1", "0.4, 0.05, 0", "3, 2, 0"})
  void aStatementIsSlowIfItDwarfsTheOverheadAndARoundTrip(
      double millis, double trip, int findings) {
    app.requests(
        "GET /",
        1000,
        i -> {
          call("select * from big", millis);
          call("<commit>", trip);
          app.spend(0.3, DISPATCH);
        });

    assertThat(findings())
        .hasSize(findings)
        .allMatch(row -> row.require(FindingsSection.KIND).equals("slow-statement"));
  }

  @Test
  void oneSampleThatOutweighsManyOthersIsNoFinding() {
    app.requests("GET /", 1, i -> app.spend(100, DISPATCH));
    RootProfile root = RootProfile.allOf(new Presentation(snapshot())).values().iterator().next();
    StackSummary own = new StackSummary(Activity.SLEEP, LINE, "", "");
    BiFunction<Integer, Double, Cost> cost =
        (samples, ns) ->
            new Cost(root, new CallPath(List.of(), own, Set.of(), "", samples, 0, 0, ns, 0));
    Prominence prominence = new Prominence(Map.of(), 0);
    Cost light = cost.apply(30, 3e6);

    assertThat(prominence.ofAvoidable(List.of(light, cost.apply(30, 50e6)))).isTrue();
    assertThat(prominence.ofAvoidable(List.of(light, cost.apply(1, 50e6)))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"5, 1", "0.5, 0"})
  void slowWorkThatIsSpreadOverManyMethodsIsNamedAtItsCall(double millis, int findings) {
    app.requests(
        "GET /",
        200,
        i -> {
          for (int rule = 0; rule < 20; rule++) {
            app.spend(
                millis,
                "com.acme.Rule" + rule + ".apply",
                "com.acme.Parser.parseLine",
                "com.acme.Parser.parse",
                OWN,
                "com.acme.CartController.show");
          }
        });

    assertThat(app.report().hotspots()).isNotEmpty();
    assertThat(findings())
        .hasSize(findings)
        .allMatch(row -> row.require(HotspotsSection.LOCATION).equals(LINE))
        .allMatch(row -> row.require(FindingsSection.MESSAGE).contains("under Parser.parse,"));
  }

  @Test
  void aQuickJobThatPollsIsNoFinding() {
    for (int second = 0; second < 1000; second++) {
      app.requests("@Scheduled Outbox.poll", 1, i -> call("select * from outbox", 0.3));
      app.pass(1000);
    }

    assertThat(app.report().routes().get(0).calls()).isEqualTo(1000);
    assertThat(findings()).isEmpty();
  }

  @Test
  void oneRequestOfEighteenSecondsSaysWhatItDid() {
    app.requests(
        "GET /",
        1,
        i -> {
          app.spend(20, OWN);
          app.loadClasses(500);
          app.spend(2000, "java.lang.ClassLoader.loadClass", OWN);
          app.spend(16_000, "org.example.Pdf.render", OWN);
        });

    assertThat(only().require(FindingsSection.MESSAGE)).contains("Pdf.render");
  }

  @ParameterizedTest
  @CsvSource({"1", "12"})
  void retriesAfterAFailureAreNeitherSequentialCallsNorARepeat(int failures) {
    OutgoingCalls remote =
        new OutgoingCalls(app.test.recorder, "http", OutgoingKind.of(Activity.HTTP, "Ask once."));
    app.requests(
        "GET /",
        20,
        i -> {
          for (int attempt = 0; attempt <= failures; attempt++) {
            OutgoingCall call = remote.enter("GET partner/rates");
            app.spend(30, OWN);
            if (attempt < failures) {
              call.fail("HTTP 503");
            }
            call.end();
          }
        });

    assertThat(only().require(FindingsSection.KIND)).isEqualTo("hotspot");
    assertThat(app.report().warnings()).isEmpty();
  }

  @Test
  void callsBelowARaisedRepeatThresholdAreSequential() {
    Recorder recorder = app.test.recorder;
    Roots roots = new Roots(recorder, new RepeatedCalls(recorder, 50), List.of());
    OutgoingCalls remote =
        new OutgoingCalls(recorder, "http", OutgoingKind.of(Activity.HTTP, "Ask once."));
    for (int request = 0; request < 5; request++) {
      RootCall root = roots.enter(roots.named("GET /"));
      for (int i = 0; i < 30; i++) {
        OutgoingCall call = remote.enter("GET partner/rates");
        app.spend(5, OWN);
        call.end();
      }
      root.end();
    }

    assertThat(only().require(FindingsSection.KIND)).isEqualTo("sequential-calls");
  }

  @Test
  void aWatchedLockHasItsFindingBesideASampledOne() throws InterruptedException {
    app.requests("GET /", 100, i -> app.blockFor(20, OWN));
    Lock stock = app.test.profiler.flow().lock("stock", new ReentrantLock());
    try (Workers workers = new Workers()) {
      for (int i = 0; i < 5; i++) {
        Thread waiter;
        stock.lock();
        try {
          waiter =
              workers.startBlocked(
                  "waiter",
                  () -> {
                    stock.lockInterruptibly();
                    stock.unlock();
                  });
          app.pass(50);
        } finally {
          stock.unlock();
        }
        waiter.join();
      }
    }

    assertThat(findings())
        .allMatch(row -> row.require(FindingsSection.KIND).equals("lock-contention"))
        .extracting(row -> row.require(FindingsSection.SUBJECT))
        .containsExactly("GET /", "stock");
  }

  private void call(String sql, double millis) {
    OutgoingCall call =
        OutgoingCall.enter(
            app.test.recorder, statements.named(sql), OutgoingKind.of(Activity.SQL, null));
    app.spend(millis, "org.h2.Statement.execute", OWN);
    call.end();
  }

  private List<Row> findings() {
    app.pass(100);
    return Findings.of(
        new Evidence(new Presentation(snapshot()), method -> null), Findings.RULES, false);
  }

  private Snapshot snapshot() {
    return app.test.recorder.collector().read(ReadRequest.of(Sections.LISTED, null));
  }

  private Row only() {
    List<Row> findings = findings();
    assertThat(findings).hasSize(1);
    return findings.get(0);
  }
}
