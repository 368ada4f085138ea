package dev.hotpath.internal.instrument.inflight;

import dev.hotpath.internal.instrument.executor.Executors;
import dev.hotpath.internal.instrument.executor.Task;
import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.Recorder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Everything that is open, arranged by what began what. It is gathered while the application runs,
 * so a call may be missing that began or ended meanwhile.
 */
final class Forest {

  private final Map<Object, Node> nodes = new LinkedHashMap<>();

  /** Each thread's outermost call, which may belong to a task. */
  private final Map<CallStack, Node> outermost = new HashMap<>();

  private final Map<CallStack, Activity> activities = new HashMap<>();

  private Forest() {}

  /** The roots, the oldest first. */
  static List<Node> rootsOf(Recorder recorder, PendingWork pending, Executors executors) {
    Forest forest = new Forest();
    recorder.detachedCalls().forEach(forest::nodeOf);
    recorder.stacks().forEach(forest::addCalls);
    for (PendingWork.Item item : pending.items()) {
      Node node = new Node(item);
      forest.nodes.put(item, node);
      forest.placeUnderCaller(item, node);
    }
    if (!forest.nodes.isEmpty()) {
      executors.openTasks().forEach(forest::addTask);
    }
    return forest.nodes.values().stream()
        .filter(node -> !node.hasParent)
        .sorted(Node.OLDEST_FIRST)
        .toList();
  }

  private Node nodeOf(OpenCall call) {
    return nodes.computeIfAbsent(call, known -> new Node(call));
  }

  private void addCalls(CallStack stack) {
    List<OpenCall> calls = stack.openCalls();
    if (calls.isEmpty() || !stack.thread().isAlive()) {
      return;
    }
    Activity activity = new Activity(stack);
    activities.put(stack, activity);
    Node parent = null;
    for (OpenCall call : calls) {
      Optional<OpenCall> continued = call.continued();
      Node node = nodeOf(continued.orElse(call));
      if (continued.isEmpty() && parent != null) {
        parent.adopt(node);
      } else if (continued.isEmpty()) {
        outermost.put(stack, node);
      }
      node.activity = activity;
      activity.innermost = node;
      parent = node;
    }
  }

  /** A task is listed only below the call that waits for it, if any does. */
  private void addTask(Task task) {
    Task.Run run = task.run();
    if (task.caller() == null || (run != null && run.below() != null)) {
      return;
    }
    Node node = new Node(task);
    boolean listed = placeUnderCaller(task, node);
    if (run == null) {
      return;
    }
    Node call = outermost.get(run.stack());
    boolean belongs = call != null && call.start - run.start() >= 0 && !call.hasParent;
    if (listed) {
      node.activity = activities.computeIfAbsent(run.stack(), Activity::new);
      if (node.activity.innermost == null) {
        node.activity.innermost = node;
      }
    }
    if (call != null && belongs && listed) {
      node.adopt(call);
    } else if (call != null && belongs) {
      call.submitter = node.submitter;
    }
  }

  private boolean placeUnderCaller(PendingWork.Item item, Node node) {
    OpenCall caller = item.caller();
    Node parent = caller == null ? null : nodes.get(caller);
    if (parent != null) {
      parent.adopt(node);
    } else if (caller != null) {
      node.submitter = caller.operation();
    }
    return parent != null;
  }
}
