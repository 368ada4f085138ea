package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.CallBuffer;
import dev.hotpath.internal.record.row.CallListeners;
import dev.hotpath.internal.record.row.DrainQueue;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.record.usage.UsageMeter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Finds a thread's {@link CallStack}, and lists all stacks for readers. A thread-local would stay
 * behind in pooled threads, and would cost each virtual thread a map.
 *
 * <p>Threads are spread over open-addressed tables by id. A thread looks only for the entry that it
 * inserted itself, so it needs no lock. A table is rebuilt whenever it is half full, which drains
 * and removes the stacks of dead threads, so these cannot accumulate.
 */
final class CallStacks {

  private static final int STRIPE_BITS = 6;
  private static final int SHORTCUTS = 2048;
  private static final int SHARED_BUFFERS =
      Math.min(64, Integer.highestOneBit(Runtime.getRuntime().availableProcessors()) * 4);

  private final Recorder recorder;
  private final DrainQueue ownedQueue;
  private final DrainQueue sharedQueue;
  private final Stripe[] stripes = new Stripe[1 << STRIPE_BITS];
  private final CallBuffer[] shared = new CallBuffer[SHARED_BUFFERS];

  /**
   * A cache of platform threads' stacks by thread id. It saves two dependent loads on every call.
   */
  private final @Nullable CallStack[] shortcuts = new CallStack[SHORTCUTS];

  private final AtomicLong changes = new AtomicLong();
  private volatile Listed listed = new Listed(0, List.of());

  private record Listed(long version, List<CallStack> stacks) {}

  private static final class Stripe {
    final Object changing = new Object();
    volatile @Nullable CallStack[] table = new CallStack[4];
    int size;
  }

  CallStacks(Recorder recorder, CallListeners listeners) {
    this.recorder = recorder;
    this.ownedQueue = new DrainQueue(listeners, false);
    this.sharedQueue = new DrainQueue(listeners, true);
    Arrays.setAll(stripes, i -> new Stripe());
    Arrays.setAll(shared, i -> new CallBuffer(sharedQueue, recorder.clock(), null));
  }

  CallStack current() {
    Thread thread = Thread.currentThread();
    int slot = (int) Threads.id(thread) & (SHORTCUTS - 1);
    CallStack stack = shortcuts[slot];
    return stack != null && stack.thread == thread ? stack : findOrRegister(thread, slot);
  }

  private CallStack findOrRegister(Thread thread, int slot) {
    CallStack known = find(thread);
    CallStack stack = known != null ? known : register(thread);
    if (shortcuts[slot] == null && !stack.buffer.isShared()) {
      shortcuts[slot] = stack;
    }
    return stack;
  }

  /** Returns null if the thread has not measured anything yet. */
  @Nullable CallStack find(Thread thread) {
    int id = (int) Threads.id(thread);
    @Nullable CallStack[] table = stripeOf(id).table;
    int mask = table.length - 1;
    for (int i = (id >>> STRIPE_BITS) & mask; ; i = (i + 1) & mask) {
      CallStack stack = table[i];
      if (stack == null || stack.thread == thread) {
        return stack;
      }
    }
  }

  /**
   * The sampler asks a hundred times a second, so the list is kept until a thread comes or goes.
   */
  List<CallStack> all() {
    long version = changes.get();
    Listed known = listed;
    if (known.version() != version) {
      known = new Listed(version, List.copyOf(collect()));
      listed = known;
    }
    return known.stacks();
  }

  private List<CallStack> collect() {
    List<CallStack> stacks = new ArrayList<>();
    for (Stripe stripe : stripes) {
      for (CallStack stack : stripe.table) {
        if (stack != null) {
          stacks.add(stack);
        }
      }
    }
    return stacks;
  }

  /** Moves the calls of all calls that have returned to their operations. */
  void drain() {
    // The queues hold the older calls, and they may get more while the buffers are drained.
    drainQueues();
    for (CallStack stack : all()) {
      if (!stack.buffer.isShared()) {
        stack.buffer.drain();
      }
    }
    for (CallBuffer buffer : shared) {
      buffer.drain();
    }
    drainQueues();
  }

  /** Frees the empty chunks that no thread has needed since the last drain. */
  void dropSpareChunks() {
    ownedQueue.dropSpares();
    sharedQueue.dropSpares();
  }

  private void drainQueues() {
    ownedQueue.drain();
    sharedQueue.drain();
  }

  /** Removes the stacks of dead threads. */
  void sweep() {
    for (Stripe stripe : stripes) {
      synchronized (stripe.changing) {
        rebuild(stripe);
      }
    }
    changes.incrementAndGet();
  }

  private Stripe stripeOf(int id) {
    return stripes[id & (stripes.length - 1)];
  }

  private CallStack register(Thread thread) {
    int id = (int) Threads.id(thread);
    boolean virtual = Threads.isVirtual(thread);
    UsageMeter meter = UsageMeter.forThread(recorder.settings(), virtual);
    CallBuffer buffer =
        virtual
            ? shared[id & (shared.length - 1)]
            : new CallBuffer(ownedQueue, recorder.clock(), thread);
    CallStack stack = new CallStack(thread, recorder, buffer, meter);
    Stripe stripe = stripeOf(id);
    synchronized (stripe.changing) {
      if ((stripe.size + 1) * 2 > stripe.table.length) {
        rebuild(stripe);
      }
      @Nullable CallStack[] table = stripe.table;
      insert(table, stack);
      stripe.size++;
      // Without this volatile write, a reader could miss the thread and its calls.
      stripe.table = table;
    }
    changes.incrementAndGet();
    return stack;
  }

  private void rebuild(Stripe stripe) {
    List<CallStack> living = new ArrayList<>();
    for (CallStack stack : stripe.table) {
      if (stack != null && stack.thread.isAlive()) {
        living.add(stack);
      } else if (stack != null && !stack.buffer.isShared()) {
        stack.buffer.drain();
        int slot = (int) Threads.id(stack.thread) & (SHORTCUTS - 1);
        if (shortcuts[slot] == stack) {
          shortcuts[slot] = null;
        }
      }
    }
    @Nullable CallStack[] table = new CallStack[Integer.highestOneBit(living.size() + 1) * 8];
    living.forEach(stack -> insert(table, stack));
    stripe.size = living.size();
    stripe.table = table;
  }

  private static void insert(@Nullable CallStack[] table, CallStack stack) {
    int mask = table.length - 1;
    int i = ((int) Threads.id(stack.thread) >>> STRIPE_BITS) & mask;
    while (table[i] != null) {
      i = (i + 1) & mask;
    }
    table[i] = stack;
  }
}
