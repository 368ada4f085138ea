package dev.hotpath.internal.instrument.mongodb;

import com.mongodb.event.CommandFailedEvent;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import com.mongodb.event.CommandSucceededEvent;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonString;

/** Times each command under its name and its collection, such as {@code find orders}. */
public final class MongoCommandListener implements CommandListener {
  private static final OutgoingKind KIND =
      OutgoingKind.of(
          Activity.MONGODB,
          "Read the documents in one query with $in, or write them in bulk. $in does not"
              + " keep the order of its values.");

  /** The value of any other command may be private, such as the name of a user. */
  private static final Set<String> ON_COLLECTIONS =
      Set.of(
          "aggregate",
          "collMod",
          "count",
          "create",
          "createIndexes",
          "delete",
          "distinct",
          "drop",
          "dropIndexes",
          "find",
          "findAndModify",
          "insert",
          "killCursors",
          "listIndexes",
          "mapReduce",
          "update");

  private final OutgoingCalls calls;

  /** By request id. The driver reports exactly one end for each start. */
  private final Map<Integer, OutgoingCall> open = new ConcurrentHashMap<>();

  public MongoCommandListener(Recorder recorder) {
    this.calls = new OutgoingCalls(recorder, "mongodb", KIND);
  }

  @Override
  public void commandStarted(CommandStartedEvent event) {
    String command = event.getCommandName();
    OutgoingCall call =
        command.equals("getMore")
            ? calls.enterRepeatable(withCollection(event, "collection"))
            : calls.enter(
                ON_COLLECTIONS.contains(command) ? withCollection(event, command) : command);
    if (call != null) {
      // The blocking driver ends the call on this thread, and the reactive one on another.
      call.awaitOnThread(() -> {});
      open.put(event.getRequestId(), call);
    }
  }

  @Override
  public void commandSucceeded(CommandSucceededEvent event) {
    OutgoingCall call = open.remove(event.getRequestId());
    if (call != null) {
      // The server answers "ok" to a write that it refused, as for a duplicate key.
      if (isWrite(event.getCommandName()) && event.getResponse().containsKey("writeErrors")) {
        call.fail("write error");
      }
      call.end();
    }
  }

  @Override
  public void commandFailed(CommandFailedEvent event) {
    OutgoingCall call = open.remove(event.getRequestId());
    if (call != null) {
      call.endOnce(event.getThrowable());
    }
  }

  private static boolean isWrite(String command) {
    return command.equals("insert") || command.equals("update") || command.equals("delete");
  }

  private static String withCollection(CommandStartedEvent event, String field) {
    return event.getCommand().get(field) instanceof BsonString collection
        ? event.getCommandName() + " " + collection.getValue()
        : event.getCommandName();
  }
}
