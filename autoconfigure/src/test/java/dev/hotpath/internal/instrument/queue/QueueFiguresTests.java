package dev.hotpath.internal.instrument.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hotpath.Flow;
import dev.hotpath.QueueRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class QueueFiguresTests {

  private final TestProfiler test = new TestProfiler();
  private final Flow flow = test.profiler.flow();

  @Test
  void aFullQueueShowsItsCapacityDepthRejectionsAndMemory() {
    BlockingQueue<String> queue = flow.queue("q", new ArrayBlockingQueue<>(2), String::length);
    queue.addAll(List.of("abc", "de"));
    queue.offer("refused");
    assertThatIllegalStateException().isThrownBy(() -> queue.add("refused"));

    QueueRow row = row();
    assertThat(row.type()).isEqualTo("ArrayBlockingQueue");
    assertThat(row.state()).isEqualTo("full");
    assertThat(List.of(row.capacity(), row.sent(), row.queued(), row.rejected(), row.queuedBytes()))
        .containsExactly(2L, 2L, 2L, 2L, 5L);
    assertThat(row.delay()).isNull();
    assertThat(row.blocked()).isNull();
    assertThat(queue).containsExactly("abc", "de");
  }

  @Test
  void inAPriorityQueueEachElementHasItsOwnDelay() {
    BlockingQueue<String> queue = flow.queue("q", new PriorityBlockingQueue<>());
    queue.add("z");
    test.clock.advance(1000);
    queue.add("a");
    test.clock.advance(10);

    assertThat(queue.poll()).isEqualTo("a");
    assertThat(row().delay().maxNs()).isEqualTo(10);
    assertThat(queue.poll()).isEqualTo("z");
    assertThat(row().delay().maxNs()).isEqualTo(1010);
    assertThat(row().capacity()).isNull();
    assertThat(row().queuedBytes()).isNull();
    assertThat(row().sentBytes()).isNull();
  }

  @Test
  void theBytesSentAreThoseOfTheElementsThatTheQueueAccepted() {
    BlockingQueue<String> bare = new ArrayBlockingQueue<>(3, false, List.of("before"));
    BlockingQueue<String> queue = flow.queue("q", bare, String::length);
    assertThat(row().sentBytes()).isZero();

    queue.add("a");
    assertThatIllegalStateException().isThrownBy(() -> queue.addAll(List.of("bc", "refused")));
    queue.offer("refused");
    queue.clear();

    assertThat(List.of(row().sent(), row().sentBytes(), row().queuedBytes()))
        .containsExactly(2L, 3L, 0L);
  }

  @Test
  void theBytesSentHonourWindowsPausesAndResets() {
    BlockingQueue<String> queue = flow.queue("q", new LinkedBlockingQueue<>(), String::length);
    queue.add("abc");
    test.pass(Duration.ofMinutes(2));
    queue.add("de");
    test.profiler.pause();
    queue.add("paused");
    test.profiler.resume();

    assertThat(test.report(Window.ONE_MINUTE).queues().get(0).sentBytes()).isEqualTo(2);
    assertThat(row().sentBytes()).isEqualTo(5);
    test.profiler.reset();
    assertThat(List.of(row().sentBytes(), row().queuedBytes())).containsExactly(0L, 11L);
  }

  @Test
  void removingOneOfTwoEqualElementsFromAPriorityQueueKeepsTheOthersTime() {
    record Job(int rank) {}
    Queue<Job> queue =
        flow.queue("q", new PriorityBlockingQueue<>(8, Comparator.comparing(Job::rank)));
    // The heap moves the older twin behind the younger, so that remove finds the younger.
    queue.addAll(List.of(new Job(1), new Job(5)));
    test.clock.advance(100);
    queue.addAll(List.of(new Job(5), new Job(2)));
    queue.remove(new Job(5));
    while (!queue.isEmpty()) {
      queue.remove();
    }
    test.pass(Duration.ofSeconds(3));

    assertThat(List.of(row().sent(), row().received(), row().removed(), row().delay().totalNs()))
        .containsExactly(4L, 3L, 1L, 200L);
  }

  @Test
  void aQueueThatCannotBeIteratedIsWatchedLikeAnyOther() {
    Queue<String> bare = reactor.util.concurrent.Queues.<String>get(8).get();
    bare.offer("before");
    Queue<String> queue = flow.queue("q", bare);
    queue.offer("one");
    queue.offer("two");
    assertThat(queue.poll() + " " + queue.poll()).isEqualTo("before one");
    queue.clear();

    assertThat(List.of(row().sent(), row().received(), row().removed(), row().queued()))
        .containsExactly(2L, 2L, 1L, 0L);
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aDelayQueueKeepsWhatIsNotDueAndClearsIt() {
    record Due(long nanos) implements Delayed {
      @Override
      public long getDelay(TimeUnit unit) {
        return nanos;
      }

      @Override
      public int compareTo(Delayed other) {
        return Long.compare(nanos, other.getDelay(TimeUnit.NANOSECONDS));
      }
    }
    BlockingQueue<Due> queue = flow.queue("q", new DelayQueue<>());
    queue.addAll(List.of(new Due(99), new Due(0)));

    assertThat(queue.poll()).isEqualTo(new Due(0));
    assertThat(queue.poll()).isNull();
    queue.clear();
    assertThat(List.of(row().sent(), row().received(), row().removed()))
        .containsExactly(2L, 1L, 1L);
  }

  @Test
  void aProducersWaitCountsAsBlockedAndNotAsDelay() throws Exception {
    BlockingQueue<String> queue = flow.queue("q", new ArrayBlockingQueue<>(1));
    queue.put("first");
    try (Workers workers = new Workers()) {
      workers.startBlocked("producer", () -> queue.put("second"));
      test.clock.advance(500);
      queue.take();
      workers.join();
    }
    test.clock.advance(7);
    queue.take();

    assertThat(row().blocked().count()).isEqualTo(1);
    assertThat(row().blocked().totalNs()).isEqualTo(500);
    assertThat(row().delay().totalNs()).isEqualTo(507);
  }

  @Test
  void aSynchronousQueueIsFullOnlyWhileAProducerWaits() throws Exception {
    BlockingQueue<String> queue = flow.queue("q", new SynchronousQueue<>());
    assertThat(row().state()).isEqualTo("active");
    try (Workers workers = new Workers()) {
      workers.startBlocked("producer", () -> queue.put("one"));
      assertThat(row().state()).isEqualTo("full");
      test.clock.advance(500);
      assertThat(queue.take()).isEqualTo("one");
      workers.join();
    }
    assertThat(List.of(row().capacity(), row().maxQueued(), row().delay().maxNs()))
        .containsOnly(0L);
    assertThat(row().blocked().maxNs()).isEqualTo(500);
  }

  @Test
  void anInterruptedProducerSendsNothing() {
    BlockingQueue<String> queue = flow.queue("q", new SynchronousQueue<>(), String::length);
    try (Workers workers = new Workers()) {
      workers.startBlocked("producer", () -> queue.put("one"));
    }
    assertThat(List.of(row().sent(), row().rejected(), row().queuedBytes())).containsOnly(0L);
    assertThat(queue.poll()).isNull();
  }

  @Test
  void theDepthIsTrueWhenTheBareQueueIsUsedToo() {
    Queue<String> bare = new ConcurrentLinkedQueue<>(List.of("before"));
    Queue<String> queue = flow.queue("q", bare, String::length);
    queue.add("one");
    assertThat(queue.poll()).isEqualTo("before");
    assertThat(row().delay()).as("its time is unknown").isNull();

    bare.poll();
    assertThat(row().queued()).isZero();
    test.pass(Duration.ofSeconds(2));
    assertThat(List.of(row().queuedBytes(), row().removed(), row().maxQueued()))
        .containsExactly(0L, 1L, 2L);
    assertThat(queue).isEmpty();
  }

  @Test
  void wrappersOfOneQueueShareTheirBooks() {
    BlockingQueue<String> bare = new LinkedBlockingQueue<>();
    BlockingQueue<String> in = flow.queue("q", bare);
    BlockingQueue<String> out = flow.queue("q", bare);
    in.addAll(List.of("a", "b"));
    test.clock.advance(5);
    out.poll();

    assertThat(row().queued()).isEqualTo(1);
    assertThat(row().delay().totalNs()).isEqualTo(5);
    assertThat(flow.queue("again", in)).isSameAs(in);
  }

  @Test
  void countersHonourWindowsPausesAndResetsWhileTheDepthStays() {
    BlockingQueue<String> queue = flow.queue("q", new LinkedBlockingQueue<>());
    queue.addAll(List.of("a", "b", "c"));
    queue.poll();
    queue.poll();
    test.pass(Duration.ofMinutes(2));
    queue.add("d");

    QueueRow lastMinute = test.report(Window.ONE_MINUTE).queues().get(0);
    assertThat(List.of(lastMinute.sent(), lastMinute.maxQueued())).containsExactly(1L, 2L);
    assertThat(lastMinute.delay()).isNull();
    assertThat(List.of(row().sent(), row().maxQueued())).containsExactly(4L, 3L);
    assertThat(test.details("q", null).require(CallsSection.HISTORY))
        .extracting(period -> period.get(CallsSection.DEPTH))
        .startsWith(3L)
        .endsWith(1L, 2L);

    test.profiler.reset();
    test.profiler.pause();
    queue.poll();
    assertThat(List.of(row().sent(), row().received(), row().queued())).containsExactly(0L, 0L, 1L);
    assertThat(queue).containsExactly("d");
  }

  @Test
  void aLoggedQueueKeepsItsLatestValuesWithTheirTimes() {
    BlockingQueue<Object> queue = flow.logged().queue("q", new ArrayBlockingQueue<>(100));
    flow.queue("plain", new LinkedBlockingQueue<>()).add("secret");
    for (int i = 0; i < 60; i++) {
      queue.add("x".repeat(1000));
      test.clock.advance(1000);
      queue.poll();
    }
    queue.add(
        new Object() {
          @Override
          public String toString() {
            throw new IllegalStateException();
          }
        });

    List<Row> values = test.details("q", null).require(CallsSection.VALUES);
    assertThat(values).hasSize(50);
    assertThat(values.get(0).get(CallsSection.VALUE)).contains("toString threw");
    assertThat(values.get(0).get(CallsSection.RECEIVED_AT)).isNull();
    assertThat(values.get(1).get(CallsSection.VALUE)).hasSize(200);
    assertThat(Instant.parse(values.get(1).require(CallsSection.RECEIVED_AT)))
        .isEqualTo(Instant.parse(values.get(1).require(CallsSection.SENT_AT)).plusNanos(1000));
    assertThat(test.details("plain", null).get(CallsSection.VALUES)).isEmpty();
  }

  @Test
  void aFailingSizeFunctionHarmsNoSendAndWarnsOnce() {
    Queue<String> queue = flow.queue("q", new LinkedBlockingQueue<>(), Long::parseLong);
    queue.addAll(List.of("x", "y", "3"));

    assertThat(row().queuedBytes()).isEqualTo(3);
    assertThat(warnings()).containsExactly("size-function-failed");
    assertThat(queue).hasSize(3);
  }

  @Test
  void aSizeFunctionThatThrowsAnErrorHarmsNoSendEither() {
    Queue<String> queue =
        flow.queue(
            "q",
            new LinkedBlockingQueue<>(),
            element -> {
              throw new StackOverflowError();
            });

    assertThat(queue.offer("deep")).isTrue();
    assertThat(warnings()).containsExactly("size-function-failed");
  }

  @Test
  void aFullQueueIsWarnedOfOnlyIfItHoldsUpAProducer() {
    BlockingQueue<String> spares = flow.queue("q", new ArrayBlockingQueue<>(1));
    spares.add("idle");
    test.pass(Duration.ofSeconds(20));
    assertThat(warnings()).isEmpty();

    try (Workers workers = new Workers()) {
      workers.startBlocked("producer", () -> spares.put("one more"));
      test.pass(Duration.ofSeconds(1));
    }
    assertThat(warnings()).containsExactly("queue-full");
  }

  @Test
  void aBacklogThatBuildsUpIsWarnedOfAndBurstsAreNot() {
    BlockingQueue<Integer> bursts = flow.queue("bursts", new LinkedBlockingQueue<>());
    BlockingQueue<Integer> growing = flow.queue("growing", new LinkedBlockingQueue<>());
    BlockingQueue<Integer> full = flow.queue("full", new ArrayBlockingQueue<>(1));
    for (int second = 0; second < 30; second++) {
      for (int i = 0; i < second; i++) {
        bursts.add(i);
      }
      if (second % 5 == 0) {
        bursts.clear();
      }
      growing.add(second);
      full.offer(second);
      test.pass(Duration.ofSeconds(1));
    }
    assertThat(test.profiler.report().warnings())
        .extracting(warning -> warning.kind() + " " + warning.subject())
        .containsExactly("queue-full full", "queue-growing growing");
  }

  private QueueRow row() {
    return test.profiler.report().queues().get(0);
  }

  private List<String> warnings() {
    return test.profiler.report().warnings().stream().map(Warning::kind).toList();
  }
}
