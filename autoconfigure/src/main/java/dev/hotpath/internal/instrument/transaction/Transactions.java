package dev.hotpath.internal.instrument.transaction;

import dev.hotpath.internal.instrument.root.CallingLine;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.database.TransactionsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.ReactiveTransaction;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The rows of the {@code transactions} section. Its methods never throw. */
public final class Transactions {

  private static final String UNNAMED = "<unnamed>";
  private static final String MANAGER = AbstractPlatformTransactionManager.class.getName();
  private static final Pattern LAMBDA = Pattern.compile("lambda\\$(.+)\\$\\d+");

  private final Recorder recorder;
  private final Operations rows;
  private final CallingLine lines;

  /** The keys are weak, because a subscriber that cancels during the begin leaves no end behind. */
  private final Map<TransactionExecution, OpenTransaction> reactive =
      Collections.synchronizedMap(new WeakHashMap<>());

  volatile @Nullable ReactiveConnections reactiveConnections;

  public Transactions(Recorder recorder) {
    this.recorder = recorder;
    this.lines = new CallingLine(recorder.applicationCode());
    this.rows = recorder.addSection(Sections.TRANSACTIONS, List.of(TransactionsSection.ROLLBACKS));
  }

  /** Is called before the manager takes a connection, so that the wait for it is included. */
  void beginning(TransactionExecution status) {
    if (recorder.isPaused()) {
      return;
    }
    try {
      String name = status.getTransactionName();
      if (status instanceof ReactiveTransaction) {
        Operation row = rows.named(name.isEmpty() ? UNNAMED : name);
        ReactiveConnections connections = reactiveConnections;
        OpenTransaction outer =
            connections != null && status.isNested()
                ? connections.runningOnConnectionOf(status)
                : null;
        reactive.put(status, new OpenTransaction(recorder, row, null, outer, outer != null, false));
        return;
      }
      CallStack stack = recorder.stack();
      Operation row =
          rows.named(name.isEmpty() ? recorder.unattributed(this::callingMethod) : name);
      OpenTransaction open =
          new OpenTransaction(recorder, row, status, outerOf(stack), status.isNested(), true);
      open.inherit(stack);
      OpenTransaction.setCurrent(stack, open);
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }

  /** Listeners do not hear of a suspension, but a manager that synchronizes shows it. */
  void begun(TransactionExecution status) {
    if (status instanceof ReactiveTransaction) {
      linkToConnection(status);
      return;
    }
    OpenTransaction open = OpenTransaction.innermost(recorder.stack());
    if (open != null
        && open.key == status
        && TransactionSynchronizationManager.isActualTransactionActive()) {
      open.suspended = () -> !TransactionSynchronizationManager.isActualTransactionActive();
    }
  }

  /** Is not called for the rollback that follows an exception in a commit. */
  void rollingBack(TransactionExecution status) {
    try {
      OpenTransaction open =
          status instanceof ReactiveTransaction
              ? reactive.get(status)
              : find(recorder.stack(), status);
      if (open != null) {
        open.rollbackRequested = !isRefusedCommit(status);
      }
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }

  void ended(TransactionExecution status, boolean rolledBack, @Nullable Throwable failure) {
    try {
      CallStack stack = recorder.stack();
      OpenTransaction open =
          status instanceof ReactiveTransaction ? reactive.remove(status) : find(stack, status);
      if (open != null) {
        open.end(rolledBack, failure);
        OpenTransaction.setCurrent(stack, OpenTransaction.innermost(stack));
      }
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }

  /**
   * Whether a commit is about to throw, because a method that joined the transaction has marked it
   * for rollback. Only the manager's method on the stack tells that from an ordinary rollback.
   */
  private boolean isRefusedCommit(TransactionExecution status) {
    return status instanceof DefaultTransactionStatus blocking
        && !blocking.isLocalRollbackOnly()
        && blocking.isGlobalRollbackOnly()
        && recorder.unattributed(this::managerMethod).equals("commit");
  }

  private String managerMethod() {
    CodeFrame manager =
        lines.innermost(
            frame ->
                frame.className().equals(MANAGER)
                    && List.of("commit", "rollback").contains(frame.methodName()));
    return manager == null ? "" : manager.methodName();
  }

  private void linkToConnection(TransactionExecution status) {
    try {
      ReactiveConnections connections = reactiveConnections;
      OpenTransaction open = reactive.get(status);
      if (connections != null && open != null) {
        connections.begun(status, open);
      }
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }

  private static @Nullable OpenTransaction find(CallStack stack, TransactionExecution status) {
    OpenTransaction open = OpenTransaction.innermost(stack);
    while (open != null && open.key != status) {
      open = open.outer;
    }
    return open;
  }

  /** Skips those that another thread has completed, which would otherwise pile up on this one. */
  private static @Nullable OpenTransaction outerOf(CallStack stack) {
    OpenTransaction open = OpenTransaction.innermost(stack);
    while (open != null
        && open.key instanceof TransactionExecution status
        && status.isCompleted()) {
      open = open.outer;
    }
    return open;
  }

  /** A {@code TransactionTemplate} gives no name, so the method that uses it stands in. */
  private String callingMethod() {
    CodeFrame user = lines.innermost(Transactions::usesTemplate);
    return user == null ? UNNAMED : user.className() + "." + enclosingMethod(user.methodName());
  }

  /** A library's own transactions, such as Spring Batch's, are named after the library. */
  private static boolean usesTemplate(CodeFrame frame) {
    return !frame.isJdk()
        && !frame.isPlumbing()
        && !frame.isWrapper()
        && !frame.method().startsWith("org.springframework.transaction.");
  }

  private static String enclosingMethod(String method) {
    return method.startsWith("lambda$") ? LAMBDA.matcher(method).replaceFirst("$1") : method;
  }
}
