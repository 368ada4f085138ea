package dev.hotpath.cli.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hotpath.internal.present.error.CommandException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.Arrays;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decides whether it is safe to attach to a process. Attaching sends SIGQUIT, which ends most
 * programs that are not a JVM, and makes a JVM that forbids attaching print a thread dump.
 */
final class ProcessChecks {

  static final String ALLOW_ATTACH =
      "Start it without -XX:+DisableAttachMechanism and with a /tmp that it can write to,"
          + " or give its URL.";

  private static final long SIGQUIT_BIT = 1 << 2;

  private ProcessChecks() {}

  static boolean isAnotherOfThisUser(long pid) {
    return pid != ProcessHandle.current().pid()
        && ProcessHandle.of(pid).filter(ProcessChecks::isOfThisUser).isPresent();
  }

  /** The supplier tells whether the JDK lists the process as a JVM that allows attaching. */
  static void requireAttachable(long pid, BooleanSupplier listed) {
    ProcessHandle process = ProcessHandle.of(pid).orElseThrow(() -> wrongPid("does not exist"));
    if (process.equals(ProcessHandle.current())) {
      throw wrongPid("is this command itself");
    }
    if (!isOfThisUser(process)) {
      String owner = process.info().user().orElse("USER");
      throw new CommandException(
          "the process belongs to another user. Run the command as that user, as with sudo -u %s."
              .formatted(owner));
    }
    if (isLinux()) {
      requireAttachableOnLinux(pid);
    } else if (!listed.getAsBoolean()
        || !process.info().command().orElse("").matches(".*[/\\\\]javaw?(\\.exe)?")) {
      // The list alone is not enough: a killed JVM stays on it, and its pid may be used again.
      throw wrongPid("is not a JVM that allows attaching");
    }
  }

  private static boolean isOfThisUser(ProcessHandle process) {
    try {
      // A user in a container often has a number but no name.
      return Files.getOwner(Path.of("/proc/" + process.pid())).equals(thisUser());
    } catch (IOException notLinux) {
      return process.info().user().equals(ProcessHandle.current().info().user());
    }
  }

  private static void requireAttachableOnLinux(long pid) {
    String status = read(pid, "status");
    if (!field(status, "Tgid").equals(Long.toString(pid))
        || !read(pid, "maps").contains("/libjvm.so")) {
      throw wrongPid("is not a JVM");
    }
    if (field(status, "State").equalsIgnoreCase("T")) {
      throw new CommandException("the JVM is suspended. Resume it with kill -CONT " + pid + ".");
    }
    if ((read(pid, "cmdline") + read(pid, "environ")).contains("+DisableAttachMechanism")) {
      throw new CommandException("the JVM does not let tools attach. " + ALLOW_ATTACH);
    }
  }

  /** A JVM has no handler for SIGQUIT with -Xrs, or just after its start. */
  static boolean survivesSignal(long pid) {
    if (isLinux()) {
      return (Long.parseUnsignedLong(field(read(pid, "status"), "SigCgt"), 16) & SIGQUIT_BIT) != 0;
    }
    // Windows gives no arguments, and attaches without a signal.
    return ProcessHandle.of(pid).flatMap(process -> process.info().arguments()).stream()
        .flatMap(Arrays::stream)
        .noneMatch(Set.of("-Xrs", "-XX:+ReduceSignalUsage")::contains);
  }

  /** The JVM names its socket after the pid that it has inside its container. */
  static Path attachSocketOf(long pid) {
    if (!isLinux()) {
      return Path.of(System.getProperty("java.io.tmpdir"), ".java_pid" + pid);
    }
    String inner = field(read(pid, "status"), "NSpid");
    String name = ".java_pid" + (inner.isEmpty() ? Long.toString(pid) : inner);
    return Path.of("/proc/" + pid + "/root/tmp", name);
  }

  static UserPrincipal thisUser() throws IOException {
    return Files.getOwner(Path.of(isLinux() ? "/proc/self" : System.getProperty("user.home")));
  }

  private static boolean isLinux() {
    return Files.exists(Path.of("/proc/self/status"));
  }

  /** Returns the last word of the status line, or for the state its letter. */
  private static String field(String status, String name) {
    Matcher line = Pattern.compile("(?m)^" + name + ":.*\t(\\w+)").matcher(status);
    return line.find() ? line.group(1) : "";
  }

  private static String read(long pid, String file) {
    try {
      return Files.readString(Path.of("/proc/" + pid, file), ISO_8859_1);
    } catch (IOException unreadable) {
      throw new CommandException(
          "the process has ended, or may not be inspected. Run the command with the user and the"
              + " group of the application, or give its URL.",
          unreadable);
    }
  }

  private static CommandException wrongPid(String what) {
    return new CommandException("the process " + what + ". " + LocalJvms.describe());
  }
}
