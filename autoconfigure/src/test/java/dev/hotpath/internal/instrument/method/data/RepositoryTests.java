package dev.hotpath.internal.instrument.method.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Measure;
import dev.hotpath.MeasureAll;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

class RepositoryTests {

  private static TestApp app;

  @Entity(name = "Item")
  static class Item {
    @Id long id = 1;
  }

  @MeasureAll
  interface Items extends JpaRepository<Item, Long> {
    long countByIdGreaterThan(long id);
  }

  static class Committer {
    @Measure
    @Transactional
    public void commitSlowly(FakeClock clock) {
      TransactionSynchronizationManager.registerSynchronization(
          new TransactionSynchronization() {
            @Override
            public void afterCommit() {
              clock.advance(500);
            }
          });
    }
  }

  @Configuration(proxyBeanMethods = false)
  @AutoConfigurationPackage
  @EnableJpaRepositories(considerNestedRepositories = true)
  static class Data {}

  @BeforeAll
  static void start() {
    app =
        TestApp.plain(Data.class, Committer.class)
            .with("test.with=jdbc,jpa")
            .with(new FakeClock())
            .start();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void inheritedMethodsAreMeasuredUnderTheUsersInterface() {
    Items items = app.bean(Items.class);

    items.save(new Item());
    assertThat(items.findById(1L)).isPresent();
    assertThat(items.countByIdGreaterThan(0)).isOne();

    assertThat(app.report().functions())
        .filteredOn(row -> !row.name().startsWith("Committer"))
        .extracting(row -> row.name() + " " + row.calls())
        .containsExactlyInAnyOrder(
            "Items.save 1", "Items.findById 1", "Items.countByIdGreaterThan 1");
  }

  @Test
  void commitIsInsideTheTime() {
    app.bean(Committer.class).commitSlowly(app.bean(FakeClock.class));

    assertThat(app.row("Committer.commitSlowly").totalNs()).isEqualTo(500);
  }
}
