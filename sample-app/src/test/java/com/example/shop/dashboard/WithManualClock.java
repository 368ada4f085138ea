package com.example.shop.dashboard;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import java.time.Duration;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;

/**
 * A shop whose time the test controls, and which takes no samples. These tests wait for the page's
 * refreshes, so only the full checks run them.
 */
@Import(ManualClock.class)
abstract class WithManualClock extends InBrowser {

  @Autowired ManualClock clock;
  @Autowired Roots roots;

  void call(String name, Duration duration) {
    profiler.measure(name, () -> clock.advance(duration));
  }

  void request(String root, Duration duration) {
    RootCall call = roots.enter(roots.named(root));
    clock.advance(duration);
    call.end();
  }
}
