package dev.hotpath.cli.source;

import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import com.sun.tools.attach.VirtualMachineDescriptor;
import dev.hotpath.internal.present.error.CommandException;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;

/** The JVMs of this user on this machine, through the JDK's attach API. */
public final class LocalJvms {

  private static final int MOST_LISTED = 20;
  private static final Map<Long, Object> LOCKS = new ConcurrentHashMap<>();

  private LocalJvms() {}

  /** Returns a sentence that names the JVMs. It attaches to none of them. */
  public static String describe() {
    if (!canAttach()) {
      return "Run the command line with a full JDK to see the JVMs on this machine.";
    }
    List<String> jvms = AttachApi.list();
    if (jvms.isEmpty()) {
      return "No other JVM of this user was found on this machine.";
    }
    int more = jvms.size() - MOST_LISTED;
    return "These JVMs could be meant: "
        + String.join(", ", jvms.subList(0, Math.min(MOST_LISTED, jvms.size())))
        + (more > 0 ? " and " + more + " more." : ".");
  }

  static Properties systemProperties(long pid) {
    if (!canAttach()) {
      throw new CommandException(
          "this Java runtime cannot attach, because it lacks the module jdk.attach. Run the command"
              + " line with a full JDK, or give the application's URL.");
    }
    ProcessChecks.requireAttachable(pid, () -> AttachApi.isListed(pid));
    if (!ProcessChecks.survivesSignal(pid)) {
      return JvmAttachSocket.systemProperties(pid);
    }
    // A second signal while a JVM is setting up its listener would make it print a thread dump.
    synchronized (LOCKS.computeIfAbsent(pid, key -> new Object())) {
      return AttachApi.systemProperties(pid);
    }
  }

  private static boolean canAttach() {
    return ModuleLayer.boot().findModule("jdk.attach").isPresent();
  }

  /** A class of its own, which is loaded only if the runtime has the API. */
  private static final class AttachApi {

    static List<String> list() {
      return VirtualMachine.list().stream()
          .filter(jvm -> ProcessChecks.isAnotherOfThisUser(Long.parseLong(jvm.id())))
          .sorted(Comparator.comparingLong(jvm -> -Long.parseLong(jvm.id())))
          .map(jvm -> AttachedJvm.PREFIX + jvm.id() + " (" + mainOf(jvm) + ")")
          .toList();
    }

    /** Only the main class or the jar, because an argument may be a secret. */
    private static String mainOf(VirtualMachineDescriptor jvm) {
      String main = jvm.displayName().split(" ", 2)[0].replaceFirst(".*[/\\\\]", "");
      return main.isEmpty() ? "unknown" : main;
    }

    static boolean isListed(long pid) {
      return VirtualMachine.list().stream().anyMatch(jvm -> jvm.id().equals(Long.toString(pid)));
    }

    static Properties systemProperties(long pid) {
      try {
        VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
        try {
          return jvm.getSystemProperties();
        } finally {
          jvm.detach();
        }
      } catch (AttachNotSupportedException | IOException refused) {
        throw new CommandException(
            "the JVM does not let tools attach (%s). %s"
                .formatted(refused.getMessage(), ProcessChecks.ALLOW_ATTACH),
            refused);
      }
    }
  }
}
