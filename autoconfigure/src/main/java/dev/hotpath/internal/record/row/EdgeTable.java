package dev.hotpath.internal.record.row;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the edges of the tree from one reset to the next. A caller finds its edge's number and
 * its slow threshold in two arrays of primitives, and so touches no object of its row. Reading
 * takes no lock. Entries are only ever added, under the {@link CallTree}'s lock, and a reader that
 * misses one asks the tree.
 */
public final class EdgeTable {
  static final int INDEX_BITS = 26;

  /** The node that an edge starts from if it is not part of the tree. */
  static final int NO_NODE = (1 << INDEX_BITS) - 1;

  /** An odd number of slots, so that a search reaches all, and enough to leave a group of rows. */
  private static final int STEP = 2 * 9;

  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  /** The edge that leads to the root. Each call stack starts from it. */
  public final Edge entrance;

  /** Set by a reset, which drops the tree. Open calls then look for their place in the new one. */
  public volatile boolean retired;

  private final long firstId;

  /** An open-addressed table, at most half full, in which each key is followed by its place. */
  private volatile long[] slots = new long[64];

  private volatile @Nullable Edge[] edges = new Edge[16];

  /** For each edge, the least duration that may be among its row's slowest. */
  private volatile long[] slowFrom = new long[16];

  private int size;

  EdgeTable(Operation root, int resets) {
    this.firstId = (long) resets << INDEX_BITS;
    CallTreeNode node = new CallTreeNode(null, root, false, 0);
    this.entrance = add(root, node, node, false);
  }

  /** The key of a row's calls from a node. It is never zero. */
  public static long keyOf(long rowKey, int node) {
    return rowKey << INDEX_BITS | node;
  }

  /**
   * Returns the place that has this key, or zero if there is none or the table is retired. A place
   * is the edge's index with the node that it leads to, and is negative if the edge is recursive.
   */
  public long find(long key) {
    long[] table = slots;
    int mask = table.length - 2;
    for (int i = hash(key) & mask; ; i = (i + STEP) & mask) {
      long known = (long) SLOT.getAcquire(table, i);
      if (known == key) {
        return table[i + 1];
      }
      if (known == 0) {
        return 0;
      }
    }
  }

  public static int indexOf(long place) {
    return (int) place;
  }

  public static int nodeOf(long place) {
    return (int) (place >>> 32) & NO_NODE;
  }

  /**
   * A reader that races with a reset may come with another table's index, and gets the entrance.
   */
  public Edge edge(int index) {
    @Nullable Edge[] all = edges;
    Edge edge = index < all.length ? all[index] : null;
    return edge != null ? edge : entrance;
  }

  /** Returns a number for the edge that no edge of another table has. */
  public long idOf(int index) {
    return firstId + index;
  }

  /** Returns the index of the edge with this id, or -1 if it belongs to another table. */
  int indexOfId(long id) {
    return (id - firstId) >>> INDEX_BITS == 0 ? (int) (id - firstId) : -1;
  }

  /** Whether a call of this duration may be among its row's slowest. */
  public boolean isSlow(int index, long duration) {
    long[] thresholds = slowFrom;
    return index >= thresholds.length || duration >= thresholds[index];
  }

  /** A write that is lost in a race leaves a lower threshold, which only costs time. */
  void setSlowFrom(int index, long duration) {
    long[] thresholds = slowFrom;
    if (index < thresholds.length && thresholds[index] != duration) {
      thresholds[index] = duration;
    }
  }

  void forgetThresholds() {
    slowFrom = new long[edges.length];
  }

  @Nullable Edge findEdge(Operation operation, int node) {
    long place = find(keyOf(operation.key, node));
    return place == 0 ? null : edge(indexOf(place));
  }

  // The caller of each method below holds the tree's lock.

  /** The index that the next edge gets. A node has the index of the edge that made it. */
  int nextIndex() {
    return size;
  }

  Edge add(Operation operation, CallTreeNode from, CallTreeNode to, boolean recursive) {
    Edge edge = new Edge(this, size, operation, from, to, recursive);
    @Nullable Edge[] all = size < edges.length ? edges : Arrays.copyOf(edges, 2 * size);
    if (all.length > slowFrom.length) {
      slowFrom = Arrays.copyOf(slowFrom, all.length);
    }
    all[size++] = edge;
    edges = all;
    return edge;
  }

  /** Lets {@link #find} see the edge. */
  Edge publish(Edge edge, int fromNode) {
    long[] table = slots;
    if (4 * size > table.length) {
      long[] larger = new long[Integer.highestOneBit(size) * 8];
      for (int i = 0; i < table.length; i += 2) {
        if (table[i] != 0) {
          insert(larger, table[i], table[i + 1]);
        }
      }
      table = larger;
    }
    insert(table, keyOf(edge.operation.key, fromNode), edge.place());
    slots = table;
    return edge;
  }

  List<Edge> edgesInTree() {
    return Arrays.stream(edges, 1, size)
        .map(Objects::requireNonNull)
        .filter(edge -> edge.from.index != NO_NODE)
        .toList();
  }

  /** Frees all but the edges, which open calls and entries of the log may still refer to. */
  void retire() {
    retired = true;
    slots = new long[2];
    edgesInTree().forEach(Edge::forgetHistory);
  }

  private static void insert(long[] table, long key, long place) {
    int mask = table.length - 2;
    int i = hash(key) & mask;
    while (table[i] != 0) {
      i = (i + STEP) & mask;
    }
    table[i + 1] = place;
    SLOT.setRelease(table, i, key);
  }

  /** Rows that were made one after another are mostly called so too, and lie in groups of eight. */
  private static int hash(long key) {
    long inGroup = key & (7L << INDEX_BITS);
    return (int) (((key - inGroup) * 0x9e3779b97f4a7c15L) >>> 38)
        + 2 * (int) (inGroup >>> INDEX_BITS);
  }
}
