package dev.hotpath.heap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.TreeNode;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.testing.TestProfiler;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** A call whose end cannot be recorded must not stay open, with every later call inside it. */
class CallsInAFullHeapTests {

  private final AtomicBoolean full = new AtomicBoolean(true);

  /** Looking up the trace is one of the steps that allocate as a call ends. */
  private final TestProfiler test =
      new TestProfiler(
          TestProfiler.DEFAULTS,
          () -> {
            if (full.get()) {
              throw new OutOfMemoryError();
            }
            return null;
          });

  @Test
  void aMethodIsDroppedWithAWarning() {
    test.call("lost", 1_000_000_000);

    assertTheNextCallStandsAlone();
  }

  @Test
  void aRootIsDroppedWithAWarning() {
    Roots roots = test.roots();
    RootCall root = roots.enter(roots.named("lost"));
    test.clock.advance(1_000_000_000);
    root.end();

    assertTheNextCallStandsAlone();
  }

  private void assertTheNextCallStandsAlone() {
    full.set(false);
    test.call("next", 5);

    assertThat(test.recorder.stack().outermost()).isNull();
    assertThat(test.profiler.report().tree()).extracting(TreeNode::name).containsExactly("next");
    assertThat(test.profiler.report().warnings())
        .extracting(Warning::kind)
        .containsExactly("profiler-fault");
  }
}
