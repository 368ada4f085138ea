package dev.hotpath.internal.instrument.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.assertj.core.api.Assertions.tuple;
import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;

import dev.hotpath.TransactionRow;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.TestProfiler;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.reactive.AbstractReactiveTransactionManager;
import org.springframework.transaction.reactive.GenericReactiveTransaction;
import org.springframework.transaction.reactive.TransactionSynchronizationManager;
import org.springframework.transaction.reactive.TransactionalOperator;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.SerializationUtils;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class TransactionManagerTests {

  private final TestProfiler test = new TestProfiler();

  @Test
  void applicationSeesItsOwnManagerListenersAndRows() {
    List<String> lines =
        OffAndOn.of(() -> TestApp.plain(Recording.class).with("test.with=jdbc"))
            .whenOn(
                app ->
                    assertThat(app.report().transactions())
                        .extracting(
                            TransactionRow::name,
                            TransactionRow::calls,
                            TransactionRow::rollbacks,
                            TransactionRow::sqlCalls)
                        .containsExactlyInAnyOrder(
                            tuple("outer", 1L, 0L, 2L), tuple("nested", 1L, 1L, 1L)))
            .assertSame(
                (app, seen) -> {
                  AbstractPlatformTransactionManager manager =
                      app.bean(AbstractPlatformTransactionManager.class);
                  JdbcTemplate jdbc = app.bean(JdbcTemplate.class);
                  jdbc.execute("create table t (id int)");
                  Recording late = new Recording();
                  manager.addListener(late);
                  template(manager, "outer", TransactionDefinition.PROPAGATION_REQUIRED)
                      .executeWithoutResult(
                          outer -> {
                            jdbc.update("insert into t values 1");
                            template(manager, "nested", TransactionDefinition.PROPAGATION_NESTED)
                                .executeWithoutResult(
                                    nested -> {
                                      jdbc.update("insert into t values 2");
                                      nested.setRollbackOnly();
                                    });
                          });
                  seen.value("manager", manager.getClass());
                  seen.value("listeners", manager.getTransactionExecutionListeners().size());
                  seen.value(
                      "beans",
                      app.context().getBeansOfType(TransactionExecutionListener.class).size());
                  seen.value("events", app.bean(Recording.class).events);
                  seen.value("late events", late.events);
                  seen.rows(app.bean(DataSource.class), "select id from t");
                });

    assertThat(lines)
        .contains(
            "listeners: 2",
            "events: [begin outer, begin nested, rollback nested, commit outer]",
            "select id from t: [{ID=1}]");
  }

  @Test
  void listenerThatThrowsLeavesNoTransactionOpen() {
    DataSourceTransactionManager manager =
        new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
    manager.setTransactionExecutionListeners(
        List.of(
            new TransactionExecutionListener() {
              @Override
              public void afterCommit(TransactionExecution status, Throwable failure) {
                throw new IllegalStateException("listener");
              }
            }));

    assertThatIllegalStateException()
        .isThrownBy(
            () -> new TransactionTemplate(measured(manager)).executeWithoutResult(status -> {}))
        .withMessage("listener");

    assertThat(OpenTransaction.innermost(test.recorder.stack())).isNull();
    assertThat(test.profiler.report().transactions())
        .extracting(TransactionRow::name)
        .containsExactly("TransactionManagerTests.listenerThatThrowsLeavesNoTransactionOpen");
  }

  @Test
  void beginThatFailsIsAnErrorAndNoRollback() {
    DataSourceTransactionManager manager =
        measured(new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:none")));

    assertThatRuntimeException().isThrownBy(() -> manager.getTransaction(null));

    assertThat(test.profiler.report().transactions())
        .extracting(TransactionRow::errors, TransactionRow::rollbacks)
        .containsExactly(tuple(1L, 0L));
  }

  @ParameterizedTest
  @CsvSource({
    "callback throws, 1",
    "participant failure is caught, 1",
    "participant fails, 0",
    "body fails, 0"
  })
  void rollbackIsAnErrorOnlyIfACommitWasAskedFor(String scenario, long errors) {
    DataSourceTransactionManager manager =
        measured(new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
    TransactionTemplate template = new TransactionTemplate(manager);
    Runnable failure =
        () -> {
          throw new IllegalStateException();
        };
    Runnable participant = () -> template.executeWithoutResult(inner -> failure.run());
    TransactionSynchronization callback =
        new TransactionSynchronization() {
          @Override
          public void beforeCommit(boolean readOnly) {
            failure.run();
          }
        };
    Runnable body =
        switch (scenario) {
          case "callback throws" -> () -> registerSynchronization(callback);
          case "participant failure is caught" ->
              () -> assertThatIllegalStateException().isThrownBy(participant::run);
          case "participant fails" -> participant;
          default -> failure;
        };

    assertThatRuntimeException()
        .isThrownBy(() -> template.executeWithoutResult(status -> body.run()));

    assertThat(test.profiler.report().transactions())
        .extracting(TransactionRow::errors, TransactionRow::rollbacks)
        .containsExactly(tuple(errors, 1L));
  }

  @Test
  void reactiveCommitThatFailsIsAnError() {
    InMemory manager = measured(new InMemory());
    manager.commit = Mono.error(new IllegalStateException());

    TransactionalOperator.create(manager).transactional(Mono.just(1)).onErrorComplete().block();

    assertThat(test.profiler.report().transactions())
        .extracting(TransactionRow::errors, TransactionRow::rollbacks)
        .containsExactly(tuple(1L, 1L));
  }

  @Test
  void reactiveTransactionsEndOnAnyThreadAndCancellingOneRollsItBack() {
    DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
    definition.setName("com.acme.Orders.place");
    TransactionalOperator operator =
        TransactionalOperator.create(measured(new InMemory()), definition);

    operator
        .transactional(
            Mono.fromRunnable(() -> test.clock.advance(7)).subscribeOn(Schedulers.boundedElastic()))
        .block();
    operator.transactional(Mono.error(new IllegalStateException())).onErrorComplete().block();
    operator.transactional(Mono.never()).subscribe().dispose();

    assertThat(test.profiler.report().transactions())
        .extracting(
            TransactionRow::name,
            TransactionRow::calls,
            TransactionRow::rollbacks,
            TransactionRow::totalNs)
        .containsExactly(tuple("Orders.place", 3L, 2L, 7L));
  }

  @Test
  void managerStaysSerializable() {
    assertThat(
            SerializationUtils.clone(measured(new InMemory())).getTransactionExecutionListeners())
        .isEmpty();
  }

  private <M> M measured(M manager) {
    assertThat(
            new MeasuredTransactionManagers(test.recorder)
                .postProcessAfterInitialization(manager, "manager"))
        .isSameAs(manager);
    return manager;
  }

  private static TransactionTemplate template(
      PlatformTransactionManager manager, String name, int propagation) {
    TransactionTemplate template = new TransactionTemplate(manager);
    template.setName(name);
    template.setPropagationBehavior(propagation);
    return template;
  }

  static class Recording implements TransactionExecutionListener {

    final List<String> events = new ArrayList<>();

    @Override
    public void beforeBegin(TransactionExecution status) {
      events.add("begin " + status.getTransactionName());
    }

    @Override
    public void afterCommit(TransactionExecution status, Throwable failure) {
      events.add("commit " + status.getTransactionName());
    }

    @Override
    public void afterRollback(TransactionExecution status, Throwable failure) {
      events.add("rollback " + status.getTransactionName());
    }
  }

  /** Spring's reactive protocol around a resource that has nothing to commit. */
  @SuppressWarnings("serial")
  static final class InMemory extends AbstractReactiveTransactionManager {

    transient Mono<Void> commit = Mono.empty();

    @Override
    protected Object doGetTransaction(TransactionSynchronizationManager synchronizations) {
      return new Object();
    }

    @Override
    protected Mono<Void> doBegin(
        TransactionSynchronizationManager synchronizations,
        Object transaction,
        TransactionDefinition definition) {
      return Mono.empty();
    }

    @Override
    protected Mono<Void> doCommit(
        TransactionSynchronizationManager synchronizations, GenericReactiveTransaction status) {
      return commit;
    }

    @Override
    protected Mono<Void> doRollback(
        TransactionSynchronizationManager synchronizations, GenericReactiveTransaction status) {
      return Mono.empty();
    }
  }
}
