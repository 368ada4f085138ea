package dev.hotpath.internal.instrument.method.woven;

import dev.hotpath.Measure;
import dev.hotpath.MeasureAll;
import dev.hotpath.SkipMeasure;
import dev.hotpath.autoconfigure.HotpathAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathMethodsAutoConfiguration;
import dev.hotpath.testing.FakeClock;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.transaction.ReactiveTransaction;
import org.springframework.transaction.ReactiveTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import reactor.core.publisher.Mono;

/** An application whose classes are woven, at load time or at compile time. */
@EnableTransactionManagement(proxyTargetClass = true)
@ImportAutoConfiguration({HotpathAutoConfiguration.class, HotpathMethodsAutoConfiguration.class})
@Import({Shop.Orders.class, Shop.Sealed.class, Shop.Stock.class, Shop.Commits.class})
class Shop {

  static final FakeClock CLOCK = new FakeClock();

  @Measure(category = "money")
  @Retention(RetentionPolicy.RUNTIME)
  @interface Monetary {}

  interface Audited {
    @Measure
    void audit();
  }

  /** Both proxied and woven. */
  static class Orders implements Audited {
    @Measure
    int place() {
      CLOCK.advance(1);
      return validate() + tax();
    }

    @Measure(log = true)
    private int validate() {
      CLOCK.advance(10);
      return 1;
    }

    @Monetary
    static int tax() {
      CLOCK.advance(100);
      return 2;
    }

    @Measure
    int count(int down) {
      CLOCK.advance(1);
      return down == 0 ? 0 : 1 + count(down - 1);
    }

    @Override
    public void audit() {}

    @Measure
    CompletableFuture<String> quote(CompletableFuture<String> work) {
      return work;
    }

    @Measure
    Mono<Integer> price(int depth) {
      return depth == 0 ? Mono.just(1) : price(depth - 1);
    }

    @Measure
    @Transactional
    Mono<Integer> save() {
      return Mono.just(1);
    }
  }

  /** A bean that cannot be proxied. */
  static final class Sealed {
    @Measure
    void run(Runnable work) {
      work.run();
    }
  }

  @MeasureAll
  static class Stock {
    void reserve() {
      check();
      skipped();
      hidden();
    }

    void check() {}

    @SkipMeasure
    void skipped() {}

    private void hidden() {}
  }

  /** No bean. */
  static class Parser {
    @Measure
    final void parse(Callable<?> source) throws Exception {
      source.call();
    }

    @Measure
    void skip() {}

    @Measure
    int endless(int depth) {
      return depth < 0 ? 0 : endless(depth + 1) + 1;
    }

    @Measure
    CompletableFuture<String> later(CompletableFuture<String> work) {
      return work;
    }
  }

  static final class CsvParser extends Parser {
    @Measure
    @Override
    void skip() {
      super.skip();
    }
  }

  static final class Commits implements ReactiveTransactionManager {
    @Override
    public Mono<ReactiveTransaction> getReactiveTransaction(TransactionDefinition definition) {
      return Mono.just(new ReactiveTransaction() {});
    }

    @Override
    public Mono<Void> commit(ReactiveTransaction transaction) {
      return Mono.fromRunnable(() -> CLOCK.advance(50));
    }

    @Override
    public Mono<Void> rollback(ReactiveTransaction transaction) {
      return Mono.empty();
    }
  }
}
