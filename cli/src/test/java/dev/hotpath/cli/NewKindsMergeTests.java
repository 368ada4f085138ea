package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line handles kinds of roots and outgoing calls that it has never heard of. */
class NewKindsMergeTests {

  @TempDir Path folder;

  @Test
  void madeUpRootAndOutgoingCallAddUpInTheMergedTable() throws IOException {
    String merged = folder.resolve("merged.json").toString();

    Run.of("merge", saveInstance("north", 2), saveInstance("south", 3), "-o", merged).result();

    String table = Run.of("report", merged, "--unit", "ns").result().replaceAll(" +", " ");
    assertThat(table)
        .containsPattern("\nRoutes\n.*\n.*\n@FaxListener orders 2 0 250 ns .* 500 ns 0 ns 100.0%")
        .containsPattern(
            "\nOther outgoing calls\n.*\n.*\ndial depot 5 0 100 ns .* 500 ns 100.0% fax\n")
        .contains("faxing 100%", "\n dial depot * 5 500 ns");
  }

  /** Saves the snapshot of an instance that received one fax and sent this many. */
  private String saveInstance(String name, int sent) throws IOException {
    AtomicLong clock = new AtomicLong();
    Settings settings = new Settings(name, 2, 2000, 64, 5000, false, false);
    Recorder recorder = new Recorder(settings, clock::get, Trace.Lookup.NONE);
    Roots roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of());
    OutgoingCalls faxes =
        new OutgoingCalls(
            recorder, "fax", OutgoingKind.of(new Activity("faxing"), "Send one fax."));

    RootCall root = roots.enter(roots.named("@FaxListener orders"));
    for (int i = 0; i < sent; i++) {
      OutgoingCall call = faxes.enter("dial depot");
      clock.addAndGet(100);
      call.end();
    }
    root.end();

    return Snapshots.save(
        folder.resolve(name + ".json"),
        recorder.collector().read(ReadRequest.of(Sections.LISTED, null)));
  }
}
