package dev.hotpath.internal.instrument.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.hibernate.Shelter.Breed;
import dev.hotpath.internal.instrument.hibernate.Shelter.Caller;
import dev.hotpath.internal.instrument.hibernate.Shelter.Keeper;
import dev.hotpath.internal.instrument.hibernate.Shelter.Keepers;
import dev.hotpath.internal.instrument.hibernate.Shelter.Pet;
import dev.hotpath.internal.instrument.hibernate.Shelter.ShowPet;
import dev.hotpath.internal.instrument.hibernate.Shelter.Tag;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.data.domain.PageRequest;

@EnabledIfEnvironmentVariable(
    named = ShelterApp.VARIABLE,
    matches = ".+",
    disabledReason = "No PostgreSQL: source .ci/postgres, or set HOTPATH_TEST_POSTGRES_URL.")
class LoadingOffAndOnTests {

  @Test
  void hibernateLoadsAndWritesTheSameWithProfilingOn() {
    ShelterApp.createSchema();
    List<String> lines =
        OffAndOn.of(
                () ->
                    ShelterApp.configure(TestApp.plain(Shelter.class, ShelterApp.Database.class))
                        .with("spring.jpa.properties.hibernate.generate_statistics=true"))
            .whenOn(
                app ->
                    assertThat(app.report().findings())
                        .flatExtracting(FindingRow::associations)
                        .extracting(FindingRow.Association::name)
                        .contains("Keeper.toys", "Caller.phones", "ShowPet.breed"))
            .assertSame(
                (app, seen) -> {
                  ShelterApp shelter = new ShelterApp(app);
                  Statistics statistics =
                      app.bean(EntityManagerFactory.class)
                          .unwrap(SessionFactory.class)
                          .getStatistics();
                  Pet.LOADS.set(0);
                  shelter.request(() -> use(shelter, seen));
                  seen.value("callbacks", Pet.LOADS.get());
                  seen.value("statements", statistics.getPrepareStatementCount());
                  seen.value("entities", statistics.getEntityLoadCount());
                  seen.value("collections", statistics.getCollectionLoadCount());
                  seen.value("flushes", statistics.getFlushCount());
                });

    assertThat(lines)
        .contains("toys before: false", "toys: 10", "breed before: false", "streamed: 400");
  }

  private static void use(ShelterApp shelter, Observations seen) {
    Keepers keepers = shelter.app.bean(Keepers.class);
    shelter.inTransaction(
        () -> {
          Keeper keeper = keepers.findWithPetsBy().get(0);
          seen.value("toys before", Hibernate.isInitialized(keeper.toys));
          seen.value("toys", keeper.toys.size());
          seen.value("breed before", Hibernate.isInitialized(keeper.pets.iterator().next().breed));
          seen.value("missing", String.valueOf(shelter.entities.find(Breed.class, -1L)));
        });
    shelter.inTransaction(() -> seen.value("multiplied", keepers.findWithAllBy().size()));
    shelter.inTransaction(
        () -> {
          seen.value("page", keepers.findWithPetsByOrderById(PageRequest.of(1, 3)).get(0).id);
          seen.value("phones", shelter.all(Caller.class).get(0).phones);
          seen.value("eager", shelter.all(ShowPet.class).get(0).breed.getClass());
          try (Stream<Pet> pets =
              shelter.entities.createQuery("from Pet", Pet.class).getResultStream()) {
            seen.value("streamed", pets.count());
          }
          Tag tag = new Tag();
          shelter.entities.persist(tag);
          shelter.entities.flush();
          shelter.entities.clear();
          shelter.entities.remove(shelter.entities.getReference(Tag.class, tag.id));
        });
    Keeper detached = keepers.findAll().get(0);
    seen.outcome("detached", () -> detached.pets.size());
  }
}
