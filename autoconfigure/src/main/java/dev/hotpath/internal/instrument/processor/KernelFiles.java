package dev.hotpath.internal.instrument.processor;

import dev.hotpath.internal.instrument.root.ThreadTimes;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the scheduler's figures from Linux. A figure is absent if its file is missing, unreadable
 * or not as expected.
 *
 * @param root the folder that holds {@code proc} and {@code sys}
 */
public record KernelFiles(Path root) {

  /** The kernel gives user programs its times in hundredths of a second. */
  private static final long TICK_NS = 10_000_000;

  /** The time of the processors that this process may use, since the machine started. */
  record MachineTimes(int processors, long busyNs, long allNs) {}

  /** Any thread may ask. */
  @Nullable ThreadTimes currentThread() {
    return threadTimes("proc/thread-self");
  }

  /** A kernel that keeps no such figures has no file, or one that holds three zeros. */
  @Nullable ThreadTimes threadTimes(String folder) {
    String[] words = read(folder + "/schedstat").split(" ", -1);
    Long runNs = number(words, 0);
    Long waitNs = number(words, 1);
    Long turns = number(words, 2);
    return runNs == null || waitNs == null || turns == null || turns == 0
        ? null
        : new ThreadTimes(runNs, waitNs);
  }

  List<String> threadFolders() {
    String[] ids = root.resolve("proc/self/task").toFile().list();
    return ids == null ? List.of() : Stream.of(ids).map(id -> "proc/self/task/" + id).toList();
  }

  @Nullable Long processNs() {
    String line = read("proc/self/stat");
    // The process's name comes in brackets, and may itself hold spaces and brackets.
    String[] words = line.substring(line.lastIndexOf(')') + 1).strip().split(" ", -1);
    Long user = number(words, 11);
    Long system = number(words, 12);
    return user == null || system == null ? null : Long.valueOf((user + system) * TICK_NS);
  }

  /** Time that a virtual machine's host gave to other guests counts as busy. */
  @Nullable MachineTimes machineTimes() {
    String allowed = valueOf("Cpus_allowed_list:", read("proc/self/status"));
    int processors = 0;
    long busy = 0;
    long all = 0;
    for (String line : read("proc/stat").lines().filter(each -> each.startsWith("cpu")).toList()) {
      String[] words = line.substring("cpu".length()).split(" ", -1);
      Long processor = number(words, 0);
      if (processor != null && isListed(processor, allowed)) {
        processors++;
        // The columns are user, nice, system, idle, iowait, irq, softirq and steal.
        for (int column = 1; column <= 8; column++) {
          long ticks = Objects.requireNonNullElse(number(words, column), 0L);
          all += ticks;
          busy += column == 4 || column == 5 ? 0 : ticks;
        }
      }
    }
    return all == 0 ? null : new MachineTimes(processors, busy * TICK_NS, all * TICK_NS);
  }

  /** A list looks like {@code 0-3,8}. Without one, every processor counts. */
  private static boolean isListed(long processor, String list) {
    for (String range : list.split(",", -1)) {
      String[] ends = range.split("-", -1);
      Long first = number(ends, 0);
      Long last = number(ends, ends.length - 1);
      if (first == null || last == null || (first <= processor && processor <= last)) {
        return true;
      }
    }
    return false;
  }

  /** The file's text, or an empty one. Unlike a channel, a stream ignores a pending interrupt. */
  String read(String file) {
    try (InputStream in = new FileInputStream(new File(root.toString(), file))) {
      byte[] text = new byte[128];
      int length = 0;
      for (int more = 0; more >= 0; more = in.read(text, length, text.length - length)) {
        length += more;
        text = length < text.length ? text : Arrays.copyOf(text, 4 * length);
      }
      return new String(text, 0, length, StandardCharsets.ISO_8859_1).strip();
    } catch (IOException | SecurityException unreadable) {
      return "";
    }
  }

  /** The rest of the line that begins with the key, or an empty text. */
  static String valueOf(String key, String text) {
    return text.lines()
        .filter(line -> line.startsWith(key))
        .map(line -> line.substring(key.length()).strip())
        .findFirst()
        .orElse("");
  }

  static @Nullable Long number(String[] words, int index) {
    return index < words.length ? number(words[index]) : null;
  }

  static @Nullable Long number(String word) {
    try {
      return word.isEmpty() ? null : Long.valueOf(word);
    } catch (NumberFormatException other) {
      return null;
    }
  }
}
