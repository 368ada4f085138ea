package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.RootCall;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class OpenCallViewTests extends WithManualClock {

  private final CompletableFuture<Void> approval = new CompletableFuture<>();
  private final List<Thread> clerks = new ArrayList<>();

  @AfterEach
  void approve() throws InterruptedException {
    approval.complete(null);
    for (Thread clerk : clerks) {
      clerk.join();
    }
  }

  @Test
  void chosenStuckCallShowsItsOwnStackUntilItEnds() throws InterruptedException {
    hang("ada");
    hang("bo");
    open("view=inflight");

    browser.click("main tbody tr:nth-child(3) a");

    assertShows(".details [open] pre", "awaitApproval");
    assertThat(browser.text(".details"))
        .contains("POST /refunds", "bo asked")
        .doesNotContain("ada asked");
    assertThat(browser.texts("tr[aria-current]")).hasSize(1);
    approve();
    assertShows(".details", "no longer open");
  }

  @Test
  void warningAndRootsPageLeadToTheStack() {
    hang("ada");

    open("view=root&root=POST+/refunds");
    assertShows("main [open] pre", "awaitApproval");
    browser.click(".brand");
    browser.click(".warnings a", "Show its stack");
    assertShows(".details [open] pre", "awaitApproval");
  }

  @Test
  void deadlockIsDrawnWhileMeasuringIsPaused() {
    profiler.pause();
    try (Deadlock ignored = new Deadlock()) {
      open("view=inflight");

      assertShows("main", "held by ada", "held by bo", "are not listed");
    }
  }

  private void hang(String name) {
    Thread clerk = new Thread(this::refund, name);
    clerks.add(clerk);
    clerk.start();
    eventually(() -> assertThat(approval.getNumberOfDependents()).isEqualTo(clerks.size()));
    clock.advance(ofMinutes(1));
  }

  private void refund() {
    RootCall root = roots.enter(roots.named("POST /refunds"));
    profiler.measure("refund", this::awaitApproval);
    root.end();
  }

  private void awaitApproval() {
    profiler.checkpoint(Thread.currentThread().getName() + " asked");
    approval.join();
  }
}
