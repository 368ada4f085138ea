package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.CallTree;
import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.Texts;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Opens a call when its path is new, or when its caller or its thread is not an ordinary one. */
final class EnterSlowPath {
  /** More guards than this, opened one after another and never closed, are taken as leaked. */
  private static final int MOST_OPEN_GUARDS = 4096;

  private EnterSlowPath() {}

  static Frame enter(CallStack stack, Operation requested) {
    Frame frame;
    Frame parent;
    long now;
    boolean nested = stack.ownWork() == OwnWork.NONE;
    try {
      frame = nextFrame(stack);
      Operation operation = requested.current();
      parent = operation.isRoot() ? stack.frames[0] : callerAtOrBelow(stack, stack.depth);
      if (parent.edge().isRetired()) {
        relink(stack);
      }
      frame.moveTo(operation, stack.recorder.tree().edge(parent.edge(), operation));
      if (stack.observer != null) {
        frame.attributes().observed = ObservedCalls.begin(stack, parent, operation, true);
      }
      if (stack.meter != null && frame.usage != null) {
        frame.usage.start(stack.meter);
      }
    } finally {
      now = nested ? stack.now() : stack.endOwnWork();
    }
    return stack.push(frame, parent, now);
  }

  /** Opens a frame that records nothing itself, and passes its callees to an asynchronous call. */
  static @Nullable Frame continueCall(CallStack stack, AsyncCall requested) {
    ExitSlowPath.detachLeaf(stack);
    AsyncCall call = requested.openCallOrCaller();
    AsyncCall current = stack.frames[stack.depth].async;
    if (call == null || (current != null && current.isWithin(call))) {
      return null;
    }
    try (OwnWork own = stack.recorder.ownAllocation()) {
      call.continueOn(stack);
      Frame frame = nextFrame(stack);
      frame.attributes().passedOwnNs = stack.ownNs;
      frame.moveTo(call.frame.operation(), call.frame.edge());
      stack.push(frame, stack.frames[0], call.frame.start);
      frame.async = call;
      return frame;
    }
  }

  static void rename(Frame root, Operation known) {
    CallStack stack = root.stack.recorder.stack();
    CallTree tree = stack.recorder.tree();
    Operation row = known.current();
    root.moveTo(row, tree.edge(root.parent.edge(), row));
    AsyncCall call = root.async;
    if (call != null) {
      call.moveTo(root.edge());
    }
    findEdges(stack);
  }

  /** Finds the edges of the open calls in the new tree after a reset. */
  static void relink(CallStack stack) {
    Edge entrance = stack.recorder.tree().entrance();
    // The unused frames move too, or they would keep the old tree from being collected.
    for (int i = 0; i < stack.frames.length; i = Math.max(i, stack.depth) + 1) {
      stack.frames[i].moveTo(entrance.operation, entrance);
    }
    findEdges(stack);
    for (int i = 1; i <= stack.depth; i++) {
      stack.frames[i].calleesFrom = 0;
    }
    stack.calleeTimes.size = 0;
  }

  /** Returns the frame, at or below this index, that would be the caller of a new call. */
  static Frame callerAtOrBelow(CallStack stack, int index) {
    for (int i = index; ; i--) {
      Frame frame = stack.frames[i];
      AsyncCall continued = frame.continued();
      AsyncCall open = continued == null ? null : continued.openCallOrCaller();
      if (open != null) {
        // What follows the end of a call, such as an operator downstream, is its caller's work.
        frame.async = open;
        frame.moveTo(open.frame.operation(), open.frame.edge());
        return frame;
      }
      if (continued == null && frame.isRunning()) {
        return frame;
      }
    }
  }

  private static void findEdges(CallStack stack) {
    for (int i = 1; i <= stack.depth; i++) {
      Frame frame = stack.frames[i];
      AsyncCall call = frame.async;
      if (call != null) {
        Edge edge = call.currentEdge();
        frame.moveTo(frame.operation(), edge);
      } else {
        Operation row = frame.operation().current();
        frame.moveTo(row, stack.recorder.tree().edge(frame.parent.edge(), row));
      }
    }
  }

  private static Frame nextFrame(CallStack stack) {
    ExitSlowPath.detachLeaf(stack);
    while (!stack.frames[stack.depth].isOpen()) {
      ExitSlowPath.detachTop(stack, stack.now());
    }
    if (stack.depth + 1 == stack.frames.length) {
      grow(stack);
    }
    return stack.frames[stack.depth + 1];
  }

  private static void grow(CallStack stack) {
    int lastScoped = stack.depth;
    while (lastScoped > 0 && !stack.frames[lastScoped].scoped) {
      lastScoped--;
    }
    if (stack.depth - lastScoped >= MOST_OPEN_GUARDS - 1) {
      dropLeakedGuards(stack, lastScoped);
      return;
    }
    Frame[] larger = Arrays.copyOf(stack.frames, stack.frames.length * 2);
    for (int i = stack.frames.length; i < larger.length; i++) {
      larger[i] = stack.newFrame();
    }
    stack.frames = larger;
  }

  private static void dropLeakedGuards(CallStack stack, int keptDepth) {
    String id = stack.frames[stack.depth].operation().id();
    long now = stack.now();
    while (stack.depth > keptDepth) {
      ExitSlowPath.detachTop(stack, now);
    }
    stack.warnings.warn(
        "guards-not-closed",
        "guards",
        "One thread has thousands of open guards, the latest named '"
            + Texts.of(id)
            + "'. They count only once closed: use try-with-resources.");
  }
}
