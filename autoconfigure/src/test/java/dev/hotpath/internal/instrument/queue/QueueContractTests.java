package dev.hotpath.internal.instrument.queue;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.google.common.collect.testing.QueueTestSuiteBuilder;
import com.google.common.collect.testing.TestStringQueueGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import dev.hotpath.QueueRow;
import dev.hotpath.internal.instrument.flow.Outcomes;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Supplier;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A watched queue does what the bare one does. */
class QueueContractTests {

  private final TestProfiler test = new TestProfiler();

  enum Kind {
    ARRAY,
    LINKED,
    PRIORITY,
    TRANSFER,
    CONCURRENT,
    SYNCHRONOUS;

    <E> Queue<E> create(int capacity) {
      return switch (this) {
        case ARRAY -> new ArrayBlockingQueue<>(capacity);
        case LINKED -> new LinkedBlockingQueue<>(capacity);
        case PRIORITY -> new PriorityBlockingQueue<>();
        case TRANSFER -> new LinkedTransferQueue<>();
        case CONCURRENT -> new ConcurrentLinkedQueue<>();
        case SYNCHRONOUS -> new SynchronousQueue<>();
      };
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "SYNCHRONOUS")
  void passesGuavasQueueSuite(Kind kind) {
    QueueTestSuiteBuilder<String> suite =
        QueueTestSuiteBuilder.using(
                new TestStringQueueGenerator() {
                  @Override
                  protected Queue<String> create(String[] elements) {
                    Queue<String> queue =
                        test.profiler.flow().logged().queue("q", kind.create(100), String::length);
                    queue.addAll(Arrays.asList(elements));
                    return queue;
                  }
                })
            .named(kind.name())
            .withFeatures(CollectionFeature.GENERAL_PURPOSE, CollectionSize.ANY);
    if (kind != Kind.PRIORITY) {
      suite.withFeatures(CollectionFeature.KNOWN_ORDER);
    }
    TestResult result = new TestResult();
    suite.createTestSuite().run(result);

    List<TestFailure> problems = Collections.list(result.failures());
    problems.addAll(Collections.list(result.errors()));
    assertThat(problems).isEmpty();
    assertThat(result.runCount()).isGreaterThan(200);
    assertThat(test.profiler.report().warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void randomOperationsGiveTheSameResultsAndTheBooksBalance(Kind kind) {
    for (int seed = 0; seed < 20; seed++) {
      TestProfiler own = new TestProfiler();
      Queue<Integer> bare = kind.create(6);
      Queue<Integer> watched = own.profiler.flow().queue("q", kind.create(6), element -> element);
      Random forBare = new Random(seed);
      Random forWatched = new Random(seed);
      for (int step = 0; step < 300; step++) {
        assertThat(apply(watched, forWatched))
            .as("seed %s, step %s", seed, step)
            .isEqualTo(apply(bare, forBare));
        assertThat(watched.toArray()).isEqualTo(bare.toArray());
      }
      QueueRow row = own.profiler.report().queues().get(0);
      assertThat(row.queued()).isEqualTo(bare.size());
      assertThat(row.sent()).isEqualTo(row.received() + row.removed() + row.queued());
      assertThat(row.queuedBytes()).isEqualTo(bare.stream().mapToLong(e -> e).sum());
      assertThat(row.delay() == null ? 0 : row.delay().count()).isEqualTo(row.received());
    }
  }

  @Test
  void fourProducersAndFourConsumersLoseAndReorderNoneOfAMillionMessages() {
    int each = 250_000;
    BlockingQueue<Integer> queue = test.profiler.flow().queue("q", new ArrayBlockingQueue<>(4096));
    AtomicIntegerArray seen = new AtomicIntegerArray(4 * each);
    try (Workers workers = new Workers()) {
      for (int i = 0; i < 4; i++) {
        int first = i * each;
        workers.start(
            "producer",
            () -> {
              for (int message = first; message < first + each; message++) {
                queue.put(message);
              }
            });
        workers.start(
            "consumer",
            () -> {
              int[] latest = {-1, -1, -1, -1};
              for (int n = 0; n < each - 25; n++) {
                int message = queue.take();
                if (message <= latest[message / each] || seen.getAndIncrement(message) > 0) {
                  throw new AssertionError("out of order, or twice: " + message);
                }
                latest[message / each] = message;
              }
            });
      }
      workers.join();
    }
    assertThat(queue).hasSize(100).doesNotHaveDuplicates().allMatch(left -> seen.get(left) == 0);
    List<Integer> some = queue.stream().limit(40).toList();
    queue.removeAll(some);

    QueueRow row = test.profiler.report().queues().get(0);
    assertThat(List.of(row.sent(), row.received(), row.removed(), row.queued()))
        .containsExactly(1_000_000L, 999_900L, 40L, 60L);
    assertThat(row.delay().count()).isEqualTo(999_900);
    assertThat(row.maxQueued()).isBetween(100L, 4096L);
  }

  @Test
  void clearingWhileOthersSendAndTakeKeepsTheBooksBalanced() {
    Queue<Object> queue = test.profiler.flow().queue("q", new LinkedBlockingQueue<>(64));
    try (Workers workers = new Workers()) {
      repeat(workers, 50_000, () -> queue.offer(new Object()));
      repeat(workers, 50_000, queue::poll);
      repeat(workers, 2_000, () -> queue.removeIf(element -> true));
      workers.join();
    }
    test.pass(Duration.ofSeconds(2));

    QueueRow row = test.profiler.report().queues().get(0);
    assertThat(row.queued()).isEqualTo(queue.size());
    assertThat(row.sent() + row.rejected()).isEqualTo(50_000);
    assertThat(row.sent()).isEqualTo(row.received() + row.removed() + row.queued());
  }

  @Test
  void runningOutOfStackInTheMiddleOfAnOfferLeavesTheQueueUsable() {
    Queue<Integer> queue = test.profiler.flow().queue("q", new ConcurrentLinkedQueue<>());
    // The queue's own books are kept all the same.
    test.profiler.pause();
    // Or the overflow could spoil a class that is not initialized yet.
    queue.add(0);
    queue.remove();

    assertTimeoutPreemptively(
        Duration.ofSeconds(60),
        () -> {
          for (int round = 0; round < 5; round++) {
            offerAtTheBottom(queue);
          }
          queue.clear();
          queue.add(7);
          assertThat(queue.remove()).isEqualTo(7);
        });
  }

  /** Tries again one frame higher each time, until there is room for it. */
  @SuppressWarnings("InfiniteRecursion")
  private static void offerAtTheBottom(Queue<Integer> queue) {
    try {
      offerAtTheBottom(queue);
    } catch (StackOverflowError noRoom) {
      queue.offer(1);
    }
  }

  private static void repeat(Workers workers, int times, Supplier<?> step) {
    workers.start(
        "worker",
        () -> {
          for (int i = 0; i < times; i++) {
            Object unused = step.get();
          }
        });
  }

  /** Small values are the same object each time, and large ones only equal. */
  @SuppressWarnings("ModifyingCollectionWithItself")
  private static String apply(Queue<Integer> queue, Random random) {
    Integer value = random.nextInt(20) == 0 ? null : Integer.valueOf(124 + random.nextInt(8));
    int choice = random.nextInt(queue instanceof BlockingQueue ? 24 : 16);
    boolean interrupted = random.nextInt(8) == 0;
    return Outcomes.of(
        interrupted,
        () ->
            switch (choice) {
              case 0, 1, 2, 3 -> queue.offer(value);
              case 4, 5 -> queue.add(value);
              case 6 -> queue.addAll(Arrays.asList(125, value, 130));
              case 7 -> queue.addAll(queue);
              case 8 -> queue.poll();
              case 9 -> queue.remove();
              case 10 -> queue.remove(value);
              case 11 -> queue.removeIf(element -> element > value);
              case 12 -> queue.retainAll(Arrays.asList(125, 130, value));
              case 13 -> queue.element() + " " + queue.contains(value);
              case 14 -> removeSecond(queue.iterator());
              case 15 -> {
                queue.clear();
                yield queue.peek();
              }
              default -> applyBlocking((BlockingQueue<Integer>) queue, choice, value);
            });
  }

  private static Object applyBlocking(BlockingQueue<Integer> queue, int choice, Integer value)
      throws InterruptedException {
    List<Integer> sink = new ArrayList<>();
    return switch (choice) {
      case 16, 17 -> queue.offer(value, 0, NANOSECONDS);
      case 18 -> queue.poll(0, NANOSECONDS);
      case 19 -> queue.isEmpty() ? "would block" : queue.take();
      case 20 -> queue.drainTo(sink, 2) + " " + sink;
      case 21 -> queue.drainTo(value == null ? null : value % 2 == 0 ? queue : List.of());
      default -> {
        if (queue.remainingCapacity() > 0) {
          queue.put(value);
        }
        yield queue.remainingCapacity();
      }
    };
  }

  private static Object removeSecond(Iterator<Integer> elements) {
    elements.next();
    Integer second = elements.next();
    elements.remove();
    return second;
  }
}
