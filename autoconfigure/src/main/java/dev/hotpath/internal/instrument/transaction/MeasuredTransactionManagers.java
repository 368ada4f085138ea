package dev.hotpath.internal.instrument.transaction;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.CannotHookException;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.record.Recorder;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.reactive.AbstractReactiveTransactionManager;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;

/**
 * Listens to each transaction manager bean, which stays the object that it is. We declare no
 * listener bean, because the application would find that among its own.
 */
public final class MeasuredTransactionManagers extends BeanHook<TransactionManager> {

  private final Transactions transactions;
  private final List<ConfigurableTransactionManager> madeAtStartUp = new CopyOnWriteArrayList<>();
  private volatile boolean started;

  public MeasuredTransactionManagers(Recorder recorder) {
    super(
        TransactionManager.class,
        recorder::warnings,
        new NotMeasured(
            "transactions-not-measured", "The transactions of the manager '%s' are not measured"));
    this.transactions = new Transactions(recorder);
  }

  /** Makes the statements on these connections count for their reactive transactions. */
  public void linkTo(ReactiveConnections connections) {
    transactions.reactiveConnections = connections;
  }

  @Override
  protected void change(TransactionManager bean, String name) {
    // Only Spring's own base classes are known to notify in the way that the view relies on.
    if (!(bean instanceof AbstractPlatformTransactionManager
        || bean instanceof AbstractReactiveTransactionManager)) {
      throw new CannotHookException(
          "it extends neither AbstractPlatformTransactionManager nor AbstractReactiveTransactionManager.");
    }
    ConfigurableTransactionManager manager = (ConfigurableTransactionManager) bean;
    listenTo(manager);
    if (!started) {
      madeAtStartUp.add(manager);
    }
  }

  /** A bean that was made after a manager may have replaced its listeners. */
  @Override
  public void afterSingletonsInstantiated() {
    super.afterSingletonsInstantiated();
    started = true;
    madeAtStartUp.forEach(this::listenTo);
    madeAtStartUp.clear();
  }

  private void listenTo(ConfigurableTransactionManager manager) {
    Collection<TransactionExecutionListener> own = manager.getTransactionExecutionListeners();
    if (own != null && !(own instanceof TransactionListeners)) {
      manager.setTransactionExecutionListeners(new TransactionListeners(own, transactions));
    }
  }
}
