package dev.hotpath.internal.instrument.redis;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import io.lettuce.core.event.command.CommandFailedEvent;
import io.lettuce.core.event.command.CommandListener;
import io.lettuce.core.event.command.CommandStartedEvent;
import io.lettuce.core.event.command.CommandSucceededEvent;
import io.lettuce.core.output.VoidOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandWrapper;
import io.lettuce.core.protocol.RedisCommand;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Times each command under its name, such as {@code GET}. It never looks at the arguments. */
public final class RedisCommandListener implements CommandListener {
  private static final OutgoingKind KIND =
      OutgoingKind.of(Activity.REDIS, "Use a command for many keys, such as MGET, or a pipeline.");
  private static final String CALL = RedisCommandListener.class.getName();

  private final OutgoingCalls calls;

  public RedisCommandListener(Recorder recorder) {
    this.calls = new OutgoingCalls(recorder, "redis", KIND);
  }

  @Override
  public void commandStarted(CommandStartedEvent event) {
    RedisCommand<Object, Object, Object> command = event.getCommand();
    if (command.getOutput() == null) {
      allowNoOutput(command);
    }
    OutgoingCall call = calls.enter(command.getType().toString());
    if (call == null) {
      return;
    }
    call.allowPipelining();
    event.getContext().put(CALL, call);
    CompletableFuture<?> answer = CommandWrapper.unwrap(command, AsyncCommand.class);
    if (answer == null) {
      call.awaitOnThread(() -> {});
      return;
    }
    call.awaitOnThread(
        () -> {
          if (answer.isDone()) {
            endWith(answer, call);
          }
        });
    // Lettuce tells no listener when a caller gives up waiting and cancels its command.
    endWith(answer, call);
  }

  @Override
  public void commandSucceeded(CommandSucceededEvent event) {
    end(event.getContext(), null);
  }

  @Override
  public void commandFailed(CommandFailedEvent event) {
    end(event.getContext(), event.getCause());
  }

  /** As soon as it has any listener, Lettuce fails a command that has no output. */
  @SuppressWarnings("unchecked")
  private static void allowNoOutput(RedisCommand<Object, Object, ?> command) {
    ((RedisCommand<Object, Object, Void>) command).setOutput(VoidOutput.create());
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private static void endWith(CompletableFuture<?> answer, OutgoingCall call) {
    answer.whenComplete((value, failure) -> call.endOnce(failure));
  }

  private static void end(Map<String, Object> context, @Nullable Throwable failure) {
    if (context.get(CALL) instanceof OutgoingCall call) {
      call.endOnce(failure);
    }
  }
}
