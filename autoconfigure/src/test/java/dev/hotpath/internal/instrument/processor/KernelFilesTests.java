package dev.hotpath.internal.instrument.processor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.ThreadTimes;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each test makes up the kernel's files, and lets one second pass. */
class KernelFilesTests {

  private static final long MS = 1_000_000;
  private static final long SECOND = 1000 * MS;

  @TempDir Path root;

  private final TestProfiler test = new TestProfiler();

  @BeforeEach
  void aMachineWithFourProcessors() {
    write("proc/thread-self/schedstat", "100 200 3\n");
    write("proc/self/task/7/comm", "http-nio-8080-e\n");
    write("proc/self/task/8/comm", "C2 CompilerThre\n");
    write("proc/self/status", "Name:\tjava\nCpus_allowed_list:\t0-2,3\n");
    use(0, 0, 0, 0, 0);
  }

  @Test
  void aLimitOfVersion2IsFoundInAGroupAroundTheProcess() {
    write("proc/self/cgroup", "0::/pod/app\n");
    write("proc/self/mountinfo", "30 25 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
    write("sys/fs/cgroup/pod/app/cpu.max", "max 100000\n");
    write("sys/fs/cgroup/pod/cpu.max", "50000 100000\n");
    write("sys/fs/cgroup/pod/cpu.stat", "usage_usec 9\nnr_periods 500\nnr_throttled 20\n");
    ProcessorMeter meter = start();

    use(500, 1500, 50, 15, 100);
    write("sys/fs/cgroup/pod/cpu.stat", "usage_usec 9\nnr_periods 510\nnr_throttled 30\n");

    assertThat(second(meter))
        .containsEntry("limit", 1L)
        .containsEntry("capacityNs", 500 * MS)
        .containsEntry("busyNs", 500 * MS)
        .containsEntry("saturatedNs", SECOND)
        .containsEntry("waitForLimitNs", 1500 * MS)
        .doesNotContainKeys("waitForOwnNs", "waitForOthersNs");
  }

  @Test
  void aLimitOfVersion1IsFoundWhereTheContainerMountsItsOwnGroup() {
    write("proc/self/cgroup", "5:cpuset:/docker/ab\n4:cpu,cpuacct:/docker/ab\n0::/\n");
    write(
        "proc/self/mountinfo",
        """
        40 36 0:42 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw
        41 36 0:35 /docker/ab /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset
        42 36 0:33 /docker/ab /sys/fs/cgroup/cpu,cpuacct ro master:9 - cgroup cgroup rw,cpu,cpuacct
        """);
    String group = "sys/fs/cgroup/cpu,cpuacct/cpu.";
    write(group + "cfs_quota_us", "200000\n");
    write(group + "cfs_period_us", "100000\n");
    write(group + "stat", "nr_periods 10\nnr_throttled 7\nthrottled_time 5\n");
    ProcessorMeter meter = start();

    use(1000, 900, 100, 30, 100);
    write(group + "stat", "nr_periods 20\nnr_throttled 11\nthrottled_time 9\n");
    assertThat(second(meter))
        .containsEntry("limit", 2L)
        .containsEntry("busyNs", SECOND)
        .containsEntry("waitForLimitNs", 900 * MS);

    write(group + "cfs_quota_us", "-1\n");
    use(2000, 1000, 200, 60, 200);
    assertThat(second(meter)).containsEntry("limit", 4L).doesNotContainKey("waitForLimitNs");
  }

  @Test
  void theWaitOnAFullMachineIsSharedOutByWhoUsedIt() {
    ProcessorMeter meter = start();

    use(400, 2000, 40, 100, 100);

    assertThat(second(meter))
        .containsEntry("busyNs", 4 * SECOND)
        .containsEntry("runNs", 400 * MS)
        .containsEntry("waitForOwnNs", 200 * MS)
        .containsEntry("waitForOthersNs", 1800 * MS);
  }

  @Test
  void aMachineWithRoomIsNotSaturated() {
    ProcessorMeter meter = start();

    use(400, 200, 40, 20, 100);

    assertThat(second(meter))
        .containsEntry("saturatedNs", 0L)
        .doesNotContainKeys("waitForLimitNs", "waitForOwnNs", "waitForOthersNs");
  }

  @Test
  void onlyTheProcessorsThatTheProcessMayUseCount() {
    write("proc/self/status", "Cpus_allowed_list:\t1,3\n");

    assertThat(new KernelFiles(root).machineTimes().processors()).isEqualTo(2);
  }

  @Test
  void aFigureIsAbsentIfItsFileIsMissingOrUnreadable() throws IOException {
    write("proc/self/cgroup", "nonsense\n0::/../gone\n");
    write("proc/self/mountinfo", "1 2\n30 25 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n");
    Files.createDirectories(root.resolve("sys/fs/cgroup/cpu.max"));
    ProcessorMeter meter = start();

    use(400, 2000, 40, 100, 100);
    Files.delete(root.resolve("proc/stat"));
    write("proc/self/stat", "7 (java");
    assertThat(second(meter)).containsOnlyKeys("limit", "waitNs", "runNs", "saturatedNs");

    write("proc/self/task/7/schedstat", "0 0 0\n");
    assertThat(second(meter)).containsOnlyKeys("limit");
  }

  @Test
  void withoutTheKernelsFilesTheJvmsFiguresAreUsed() throws IOException {
    Files.delete(root.resolve("proc/thread-self/schedstat"));
    ProcessorMeter meter = start();

    assertThat(second(meter))
        .containsEntry("limit", (long) Runtime.getRuntime().availableProcessors())
        .containsEntry("waitNs", 0L);
  }

  /** The thread cannot have run for all of an hour that the test only claims has passed. */
  @Test
  void theJvmsFiguresCountTheTimeThatARunningThreadDidNotGet() throws InterruptedException {
    AtomicBoolean stop = new AtomicBoolean();
    CountDownLatch running = new CountDownLatch(1);
    Thread busy =
        new Thread(
            () -> {
              test.recorder.stack();
              running.countDown();
              while (!stop.get()) {
                Thread.onSpinWait();
              }
            });
    busy.start();
    running.await();
    try {
      JvmProcessor source = new JvmProcessor(test.recorder);
      source.sinceLast(0);
      ThreadTimes times = source.sinceLast(3600 * SECOND).threads();

      assertThat(times.waitNs() + times.runNs()).isEqualTo(3600 * SECOND);
      assertThat(times.waitNs()).isGreaterThan(3500 * SECOND);
    } finally {
      stop.set(true);
      busy.join();
    }
  }

  private ProcessorMeter start() {
    ProcessorMeter meter = ProcessorMeter.of(new KernelFiles(root), test.recorder, null);
    meter.measure(0);
    return meter;
  }

  private static Map<String, Object> second(ProcessorMeter meter) {
    return meter.measure(SECOND).build().values();
  }

  /** All are counts since the start. The last two are those of each processor. */
  private void use(long runMs, long waitMs, long processTicks, long busyTicks, long allTicks) {
    String times = "%d %d 9\n".formatted(runMs * MS, waitMs * MS);
    write("proc/self/task/7/schedstat", times);
    write("proc/self/task/8/schedstat", times);
    write(
        "proc/self/stat",
        "7 (a) b) S 1 7 7 0 -1 0 0 0 0 0 %d 0 55 55 20 0\n".formatted(processTicks));
    String each = " %d 0 0 %d 1 0 0 0 0 0\n".formatted(busyTicks, allTicks - busyTicks);
    write(
        "proc/stat",
        "cpu  1 1 1 1\ncpu0" + each + "cpu1" + each + "cpu2" + each + "cpu3" + each + "intr 5\n");
  }

  private void write(String file, String text) {
    try {
      Files.createDirectories(root.resolve(file).getParent());
      Files.writeString(root.resolve(file), text);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
