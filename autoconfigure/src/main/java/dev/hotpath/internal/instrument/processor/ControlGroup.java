package dev.hotpath.internal.instrument.processor;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A container's limit on processor time, from version 1 or 2 of Linux's control groups. */
final class ControlGroup {

  private final KernelFiles files;
  private final boolean version1;

  /** The folder of this process's group, and those of the groups around it. */
  private final List<String> folders = new ArrayList<>();

  /**
   * A limit, with its counts so far.
   *
   * @param periods how often the group was given its quota
   * @param throttledPeriods how often it used that up and was stopped
   */
  record CpuLimit(String folder, double processors, long periods, long throttledPeriods) {}

  ControlGroup(KernelFiles files) {
    this.files = files;
    List<String[]> groups =
        files
            .read("proc/self/cgroup")
            .lines()
            .map(line -> line.split(":", 3))
            .filter(parts -> parts.length == 3)
            .toList();
    // A machine can have both versions, and only one of them then controls the processor.
    this.version1 = groups.stream().anyMatch(group -> namesCpu(group[1]));
    groups.stream()
        .filter(group -> version1 ? namesCpu(group[1]) : group[1].isEmpty())
        .findFirst()
        .ifPresent(group -> findFolders(group[2]));
  }

  /** The lowest limit, or null if none is set or known. It can change while the process runs. */
  @Nullable CpuLimit limit() {
    return folders.stream()
        .flatMap(folder -> Stream.ofNullable(limitOf(folder)))
        .min(Comparator.comparingDouble(CpuLimit::processors))
        .orElse(null);
  }

  private @Nullable CpuLimit limitOf(String folder) {
    String[] setting =
        version1
            ? new String[] {
              files.read(folder + "/cpu.cfs_quota_us"), files.read(folder + "/cpu.cfs_period_us")
            }
            : files.read(folder + "/cpu.max").split(" ", -1);
    Long quota = KernelFiles.number(setting, 0);
    Long period = KernelFiles.number(setting, 1);
    if (quota == null || period == null || quota <= 0 || period <= 0) {
      return null;
    }
    String stat = files.read(folder + "/cpu.stat");
    return new CpuLimit(
        folder, (double) quota / period, count("nr_periods ", stat), count("nr_throttled ", stat));
  }

  private static long count(String key, String stat) {
    return Objects.requireNonNullElse(KernelFiles.number(KernelFiles.valueOf(key, stat)), 0L);
  }

  private void findFolders(String group) {
    for (String line : files.read("proc/self/mountinfo").lines().toList()) {
      String[] halves = line.split(" - ", 2);
      String[] mount = halves[0].split(" ", -1);
      String[] type = halves[halves.length - 1].split(" ", -1);
      if (mount.length < 5 || type.length < 3) {
        continue;
      }
      if (version1 ? type[0].equals("cgroup") && namesCpu(type[2]) : type[0].equals("cgroup2")) {
        // A container mostly has its own group mounted at the top, whatever the host calls it.
        String top = mount[3].equals("/") ? "" : mount[3];
        String below = (group + "/").startsWith(top + "/") ? group.substring(top.length()) : "";
        for (;
            below.length() > 1 && !below.contains("..");
            below = below.substring(0, below.lastIndexOf('/'))) {
          folders.add(mount[4] + below);
        }
        folders.add(mount[4]);
        return;
      }
    }
  }

  private static boolean namesCpu(String controllers) {
    return List.of(controllers.split(",", -1)).contains("cpu");
  }
}
