package dev.hotpath.internal.instrument.transaction;

import java.io.Serial;
import java.io.Serializable;
import java.util.AbstractCollection;
import java.util.Collection;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;

/**
 * A view of a manager's own listeners that also tells {@link Transactions}. The manager notifies
 * through {@link #forEach}, and every other method shows and changes the application's collection
 * alone, even if that is immutable or shared with another manager.
 *
 * <p>We hear of a begin last and of an end first, so that a listener which throws cannot leave a
 * transaction open in our records.
 */
final class TransactionListeners extends AbstractCollection<TransactionExecutionListener>
    implements Serializable {

  @Serial private static final long serialVersionUID = 1L;

  private final transient Collection<TransactionExecutionListener> own;
  private final transient TransactionExecutionListener first;
  private final transient TransactionExecutionListener last;

  TransactionListeners(Collection<TransactionExecutionListener> own, Transactions transactions) {
    this.own = own;
    this.first = new Ends(transactions);
    this.last = new Begins(transactions);
  }

  @Override
  public void forEach(Consumer<? super TransactionExecutionListener> action) {
    action.accept(first);
    own.forEach(action);
    action.accept(last);
  }

  @Override
  public boolean add(TransactionExecutionListener listener) {
    return own.add(listener);
  }

  @Override
  public Iterator<TransactionExecutionListener> iterator() {
    return own.iterator();
  }

  @Override
  public boolean remove(@Nullable Object listener) {
    return own.remove(listener);
  }

  @Override
  public int size() {
    return own.size();
  }

  /** Spring's transaction managers are serializable, and a copy of one is not measured. */
  @Serial
  private Object writeReplace() {
    return own;
  }

  private record Begins(Transactions transactions) implements TransactionExecutionListener {

    @Override
    public void beforeBegin(TransactionExecution status) {
      transactions.beginning(status);
    }
  }

  private record Ends(Transactions transactions) implements TransactionExecutionListener {

    @Override
    public void afterBegin(TransactionExecution status, @Nullable Throwable failure) {
      if (failure == null) {
        transactions.begun(status);
      } else {
        transactions.ended(status, false, failure);
      }
    }

    @Override
    public void afterCommit(TransactionExecution status, @Nullable Throwable failure) {
      transactions.ended(status, false, failure);
    }

    @Override
    public void beforeRollback(TransactionExecution status) {
      transactions.rollingBack(status);
    }

    @Override
    public void afterRollback(TransactionExecution status, @Nullable Throwable failure) {
      transactions.ended(status, true, failure);
    }
  }
}
