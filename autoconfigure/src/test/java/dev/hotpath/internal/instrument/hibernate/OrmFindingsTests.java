package dev.hotpath.internal.instrument.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.FindingRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.hibernate.Shelter.BatchedKeeper;
import dev.hotpath.internal.instrument.hibernate.Shelter.BatchedPet;
import dev.hotpath.internal.instrument.hibernate.Shelter.Breed;
import dev.hotpath.internal.instrument.hibernate.Shelter.Caller;
import dev.hotpath.internal.instrument.hibernate.Shelter.CountedNote;
import dev.hotpath.internal.instrument.hibernate.Shelter.IdentityNote;
import dev.hotpath.internal.instrument.hibernate.Shelter.Keeper;
import dev.hotpath.internal.instrument.hibernate.Shelter.Keepers;
import dev.hotpath.internal.instrument.hibernate.Shelter.Note;
import dev.hotpath.internal.instrument.hibernate.Shelter.Pet;
import dev.hotpath.internal.instrument.hibernate.Shelter.Pets;
import dev.hotpath.internal.instrument.hibernate.Shelter.ShowPet;
import dev.hotpath.internal.instrument.hibernate.Shelter.SubselectCaller;
import dev.hotpath.internal.instrument.hibernate.Shelter.Tag;
import dev.hotpath.internal.instrument.hibernate.Shelter.Traveller;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.test.HotpathAssertions;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.io.StringReader;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.dao.DataAccessException;
import org.springframework.data.domain.PageRequest;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/** Each fault gets its finding, and the twin that follows the remedy gets none. */
@EnabledIfEnvironmentVariable(
    named = ShelterApp.VARIABLE,
    matches = ".+",
    disabledReason = "No PostgreSQL: source .ci/postgres, or set HOTPATH_TEST_POSTGRES_URL.")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OrmFindingsTests {

  private static final String BREED = "select name from breed where id = ?";

  private ShelterApp shelter;
  private Keepers keepers;

  @BeforeAll
  void start() {
    ShelterApp.createSchema();
    shelter =
        new ShelterApp(
            ShelterApp.configure(TestApp.mvc(Shelter.class, ShelterApp.Database.class, Rates.class))
                .start());
    keepers = shelter.app.bean(Keepers.class);
  }

  @AfterAll
  void stop() {
    shelter.close();
  }

  @Test
  void lazyCollectionOfOneQueryIsFetchedWithAnEntityGraph() {
    FindingRow finding = only("n-plus-one", () -> countPets(keepers.findAll()));

    assertThat(finding.message())
        .contains("loads the lazy collection Keeper.pets", "about 40 times");
    assertThat(finding.associations())
        .extracting(FindingRow.Association::name, FindingRow.Association::fetch)
        .containsExactly(tuple("Keeper.pets", "lazy"));
    assertThat(finding.remedy())
        .startsWith(
            "Put @EntityGraph(attributePaths = \"pets\", type = EntityGraphType.LOAD) on Keepers.findAll")
        .doesNotContain("BatchSize", "SUBSELECT");
    assertHealthy(() -> countPets(keepers.findWithPetsBy()));
  }

  @Test
  void collectionOfAPageGetsABatchSizeAndNeverAJoin() {
    FindingRow finding =
        only("n-plus-one", () -> countPets(keepers.findByOrderById(PageRequest.of(1, 15))));

    assertThat(finding.remedy())
        .startsWith("Put @BatchSize(size = 100) on Keeper.pets")
        .doesNotContain("join", "EntityGraph", "SUBSELECT");
    assertHealthy(() -> batchedPage(15));
  }

  @Test
  void eagerCollectionGetsASubselect() {
    FindingRow finding = only("n-plus-one", () -> shelter.all(Caller.class));

    assertThat(finding.message()).contains("the eager collection Caller.phones");
    assertThat(finding.remedy()).startsWith("Put @Fetch(FetchMode.SUBSELECT) on Caller.phones");
    assertHealthy(() -> shelter.all(SubselectCaller.class));
  }

  @Test
  void lazyReferenceMayBeJoinedIntoAPage() {
    Pets pets = shelter.app.bean(Pets.class);
    PageRequest page = PageRequest.of(0, 30);

    FindingRow finding =
        only("n-plus-one", () -> pets.findByOrderById(page).forEach(pet -> pet.breed.name()));

    assertThat(finding.message()).contains("the lazy association Pet.breed");
    assertThat(finding.remedy()).contains("attributePaths = \"breed\"", "on Pets.findByOrderById");
    assertHealthy(() -> pets.findWithBreedByOrderById(page).forEach(pet -> pet.breed.name()));
  }

  @Test
  void eagerReferenceIsJoinedIntoItsQueryOrMadeLazy() {
    FindingRow finding = only("n-plus-one", () -> shelter.all(ShowPet.class));

    assertThat(finding.message()).contains("the eager association ShowPet.breed", "250 times");
    assertThat(finding.remedy())
        .startsWith("Add a left join fetch of ShowPet.breed to the query in ShelterApp.all")
        .contains("make it lazy");
    assertHealthy(() -> query("from ShowPet p left join fetch p.breed", ShowPet.class));
    assertHealthy(() -> shelter.all(Pet.class));
  }

  @Test
  void referenceOfANativeQueryGetsABatchSizeOnItsTarget() {
    FindingRow finding = only("n-plus-one", () -> nativePets(ShowPet.class));

    assertThat(finding.remedy()).startsWith("Put @BatchSize(size = 100) on the class Breed");
    assertHealthy(() -> nativePets(BatchedPet.class));
  }

  @Test
  void inverseOneToOneCanOnlyBeJoined() {
    FindingRow finding =
        only("n-plus-one", () -> query("from Traveller where id <= 30", Traveller.class));

    assertThat(finding.remedy()).startsWith("Add a left join fetch of Traveller.passport");
    assertHealthy(() -> query("from Traveller t left join fetch t.passport", Traveller.class));
  }

  @Test
  void findingByIdInALoopBlamesNoAssociation() {
    FindingRow finding =
        only(
            "n-plus-one",
            () -> {
              shelter.all(Pet.class);
              shelter.entities.clear();
              times(30, i -> shelter.entities.find(Breed.class, i + 1L));
            });

    assertThat(finding.associations()).isEmpty();
  }

  @Test
  void batchFetchesAreNoNPlusOne() {
    assertHealthy(() -> assertThat(shelter.all(BatchedPet.class)).hasSize(400));
    assertThat(shelter.app.report().routes().get(0).sqlCalls()).isGreaterThanOrEqualTo(11);

    assertHealthy(
        () ->
            times(
                12,
                i ->
                    shelter.jdbc.queryForList(
                        "select * from pet where id = any (?)",
                        (Object) new Long[] {2L * i, 2L * i + 1})));
    assertHealthy(
        () ->
            times(
                12,
                i ->
                    shelter.jdbc.queryForList(
                        "select * from pet where id in (?, ?) and id > ?", i, 50 + i, 0)));
  }

  @Test
  void constantListDoesNotExcuseALoopOverKeys() {
    only(
        "n-plus-one",
        () ->
            times(
                12,
                i ->
                    shelter.jdbc.queryForList(
                        "select * from pet where keeper_id = ? and id in (?, ?)", i, 1, 2)));
  }

  @Test
  void keysetAndOffsetPagesAreNoNPlusOneButLookUpsWithALimitAre() {
    String keyset = "select id from pet where id > ? order by id limit ?";
    assertHealthy(() -> times(15, i -> shelter.jdbc.queryForList(keyset, 25 * i, 25)));
    assertHealthy(() -> times(15, i -> keepers.findByOrderById(PageRequest.of(i, 2))));

    only("n-plus-one", () -> times(15, i -> shelter.jdbc.queryForList(keyset, i, 1)));
    only(
        "n-plus-one",
        () ->
            times(
                15,
                i ->
                    shelter.jdbc.queryForList(
                        "select id from pet where keeper_id = ? order by id limit 5", i + 1)));
  }

  @Test
  void firstAndLaterPagesOfASlowQueryAreOneCause() {
    String first = "select id from pet order by id limit ?";
    shelter.findings(() -> shelter.jdbc.queryForList(first, 200));
    for (int i = 0; i < 3; i++) {
      shelter.request(() -> shelter.jdbc.queryForList(first, 200));
      shelter.request(() -> shelter.jdbc.queryForList(first + " offset ?", 200, 200));
    }

    assertThat(shelter.app.report().findings())
        .filteredOn(finding -> finding.kind().equals("slow-statement"))
        .singleElement()
        .satisfies(finding -> assertThat(finding.message()).contains(first, "other pages"));
  }

  @Test
  void pooledSequenceIsNoNPlusOneAndAnUnpooledOneGetsAnAllocationSize() {
    FindingRow finding = only("n-plus-one", () -> persistInBatches(60, CountedNote::new));

    assertThat(finding.remedy()).contains("allocationSize = 50").doesNotContain("join");
    assertHealthy(() -> persistInBatches(600, Note::new));
  }

  @Test
  void oneQueryForEachShardIsNoRepeat() {
    JdbcTemplate shards = new JdbcTemplate(shelter.app.bean(ShelterApp.Shards.class));
    IntConsumer onShard =
        i -> {
          ShelterApp.Shards.CURRENT.set(i);
          shards.queryForList(BREED, 1);
        };

    assertThat(shelter.findingsWithoutTransaction(() -> times(10, onShard))).isEmpty();
    assertThat(shelter.app.report().warnings()).noneMatch(each -> each.kind().equals("n-plus-one"));
    assertThat(shelter.findingsWithoutTransaction(() -> times(10, i -> onShard.accept(0))))
        .extracting(FindingRow::kind)
        .containsExactly("repeated-call");
  }

  @Test
  void sameRowReadAgainIsARepeatedCallThatFailsTheAssertionOnNPlusOne() {
    FindingRow finding =
        only("repeated-call", () -> times(52, i -> shelter.jdbc.queryForList(BREED, 7)));

    assertThat(finding.message()).contains("about 52 times", "in 51 of them");
    assertThat(finding.remedy()).startsWith("Read it once");
    assertThat(finding.lostNs()).isEqualTo(51 * 20_000_000L);
    assertFailsAsNPlusOne("repeated-call");
    assertHealthy(() -> shelter.jdbc.queryForList(BREED, 7));
  }

  @Test
  void repeatedCallBelowTheThresholdIsNoNPlusOne() {
    only("repeated-call", () -> times(8, i -> shelter.jdbc.queryForList(BREED, 7)));

    HotpathAssertions.assertThat(shelter.app.report()).hasNoFinding("n-plus-one");
    assertThat(shelter.app.report().warnings()).noneMatch(each -> each.kind().equals("n-plus-one"));
  }

  @Test
  void sequencesRetriesAndReadsAfterWritesAreNoRepeatedCalls() {
    assertHealthy(() -> times(8, i -> shelter.jdbc.queryForList("select nextval('single')")));
    assertHealthy(
        () ->
            times(
                8,
                i -> {
                  shelter.jdbc.queryForList(BREED, 7);
                  shelter.jdbc.update("update breed set name = name where id = ?", 7);
                }));
    assertThat(
            shelter.findingsWithoutTransaction(
                () ->
                    times(
                        8,
                        i -> {
                          shelter.jdbc.queryForList(BREED, 7);
                          assertThatThrownBy(
                                  () -> shelter.jdbc.queryForList("select 1 / 0 from toy"))
                              .isInstanceOf(DataAccessException.class);
                        })))
        .isEmpty();
  }

  @Test
  void valueThatCannotBeSeenIsDifferentEvenWhereOneWasSeenBefore() {
    assertHealthy(
        () ->
            times(
                8,
                i ->
                    shelter.jdbc.query(
                        "select id from breed where name = ?",
                        statement -> {
                          statement.setString(1, "breed 1");
                          statement.setCharacterStream(1, new StringReader("breed 2"));
                        },
                        (row, number) -> row.getLong(1))));
  }

  @Test
  void sameRemoteReadIsARepeatedCallUnlessAHeaderDiffers() {
    RestClient client = shelter.app.bean(RestClient.Builder.class).build();
    Function<String, String> rate =
        tenant ->
            client
                .get()
                .uri(shelter.app.uri("/rate"))
                .header("Tenant", tenant)
                .retrieve()
                .body(String.class);

    assertThat(
            shelter.findingsWithoutTransaction(
                () -> times(4, i -> assertThat(rate.apply("a")).isEqualTo("1"))))
        .extracting(FindingRow::kind)
        .containsExactly("repeated-call");
    assertThat(
            shelter.findingsWithoutTransaction(
                () -> times(4, i -> assertThat(rate.apply("t" + i)).isEqualTo("1"))))
        .isEmpty();
  }

  @Test
  void writesAreBatchedWithThePropertiesThatTheirRemediesName() {
    FindingRow unsized = only("unbatched-writes", () -> persistPairs(shelter));
    assertThat(unsized.message()).contains("because Hibernate has no batch size.");
    assertFailsAsNPlusOne("unbatched-writes");
    FindingRow unordered = only("unbatched-writes", () -> batched(() -> persistPairs(shelter)));
    assertThat(unordered.message()).contains("not ordered by table").doesNotContain("batch size");

    String[] properties = propertiesIn(unsized);
    assertThat(properties).hasSize(3).contains(propertiesIn(unordered));
    try (ShelterApp mended =
        new ShelterApp(
            ShelterApp.configure(TestApp.plain(Shelter.class, ShelterApp.Database.class))
                .with(properties)
                .start())) {
      assertThat(mended.findings(() -> persistPairs(mended))).isEmpty();
      assertThat(mended.app.report().routes().get(0).sqlCalls()).isBetween(2L, 6L);
    }
  }

  @Test
  void identityKeysPreventBatches() {
    FindingRow finding = only("unbatched-writes", () -> persistInBatches(30, IdentityNote::new));

    assertThat(finding.message()).contains("identity key");
    assertThat(finding.remedy()).startsWith("Take the keys from a sequence");
    assertHealthy(() -> persistInBatches(30, Note::new));
  }

  @Test
  void flushForEachRowPreventsBatches() {
    FindingRow finding =
        only(
            "unbatched-writes",
            () ->
                times(
                    30,
                    i -> {
                      persistInBatches(1, Note::new);
                      shelter.entities.flush();
                    }));

    assertThat(finding.message()).endsWith("because the session is flushed after each row.");
    assertThat(finding.remedy()).startsWith("Flush once");
    assertHealthy(() -> times(30, i -> persistInBatches(1, Note::new)));
  }

  @Test
  void transactionForEachRowPreventsBatches() {
    Runnable loop =
        () -> times(30, i -> shelter.inTransaction(() -> persistInBatches(1, Note::new)));

    FindingRow finding = shelter.findingsWithoutTransaction(loop).get(0);

    assertThat(finding.message()).endsWith("because each row has a transaction of its own.");
    assertThat(finding.remedy()).startsWith("Write all the rows in one transaction");
    assertHealthy(loop);
  }

  @Test
  void ownStatementsGetAJdbcBatch() {
    String insert = "insert into tag (id) values (?)";

    FindingRow finding =
        only("unbatched-writes", () -> times(30, i -> shelter.jdbc.update(insert, i)));

    assertThat(finding.remedy()).contains("JdbcTemplate.batchUpdate").doesNotContain("hibernate");
    assertHealthy(
        () -> shelter.jdbc.batchUpdate(insert, Collections.nCopies(30, new Object[] {1})));
    assertHealthy(() -> times(30, i -> shelter.jdbc.update(insert + ", (?)", i, i)));
  }

  @Test
  void pageOfAFetchedCollectionIsCutInMemoryWhereHibernateDoesThat() {
    List<FindingRow> findings =
        shelter.findings(() -> countPets(keepers.findWithPetsByOrderById(PageRequest.of(0, 4))));

    // From 7.4 on, Hibernate has the database cut the page.
    if (shelter.app.report().sql().stream().anyMatch(row -> row.name().contains("fetch first"))) {
      assertThat(findings).isEmpty();
      findings =
          shelter.findings(
              () ->
                  shelter
                      .entities
                      .createQuery("from Keeper k left join fetch k.pets", Keeper.class)
                      .setHint("org.hibernate.limitInMemory", true)
                      .setMaxResults(4)
                      .getResultList());
    } else {
      assertThat(findings.get(0).message()).startsWith("Keepers.findWithPetsByOrderById");
    }
    assertThat(findings).extracting(FindingRow::kind).containsExactly("in-memory-paging");
    assertThat(findings.get(0).message())
        .contains("fetches Keeper.pets", "400 rows where 40 would do");
    assertThat(findings.get(0).remedy())
        .startsWith("Take Keeper.pets out")
        .contains("@BatchSize(size = 100)");
    assertHealthy(() -> batchedPage(4));
  }

  @Test
  void twoFetchedCollectionsMultiplyTheRows() {
    FindingRow finding = only("cartesian-fetch", keepers::findWithAllBy);

    assertThat(finding.message())
        .startsWith("Keepers.findWithAllBy fetches Keeper.pets and Keeper.toys")
        .contains("4,000 rows where 840 would do");
    assertThat(finding.location()).contains("ShelterApp.java");
    assertThat(finding.remedy())
        .startsWith("Take Keeper.toys out")
        .contains("@BatchSize(size = 100)");
    assertThat(shelter.app.report().findings())
        .extracting(FindingRow::kind)
        .doesNotContain("large-result");
    assertHealthy(
        () ->
            query("from BatchedKeeper k left join fetch k.pets", BatchedKeeper.class)
                .forEach(keeper -> assertThat(keeper.toys).hasSize(10)));
  }

  @Test
  void associationsAreInEveryFormatAndSurviveAMerge() {
    only("n-plus-one", () -> shelter.all(Caller.class));

    for (String format : List.of("json", "table", "html", "csv", "snapshot")) {
      assertThat(shelter.app.get("/actuator/hotpath/findings?format=" + format).body())
          .as(format)
          .contains("Caller.phones");
    }
    Snapshot whole = snapshot();
    only(
        "n-plus-one",
        () ->
            shelter
                .entities
                .createQuery("from Caller", Caller.class)
                .setMaxResults(20)
                .getResultList());
    Snapshot merged = new SnapshotMerger().add(whole).add(snapshot()).result();

    // One instance has paged the owners, so a subselect no longer fits.
    assertThat(TypedReport.of(ReportData.of(merged, Query.everything(List.of()))).findings())
        .filteredOn(finding -> finding.kind().equals("n-plus-one"))
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.message()).contains("about 30 times in each of 2 calls");
              assertThat(finding.remedy())
                  .startsWith("Put @BatchSize(size = 100) on Caller.phones");
            });
  }

  private Snapshot snapshot() {
    return shelter
        .app
        .bean(Recorder.class)
        .collector()
        .read(ReadRequest.of(List.of(Sections.FINDINGS, Sections.ROUTES, Sections.SQL), null));
  }

  private FindingRow only(String kind, Runnable work) {
    List<FindingRow> findings = shelter.findings(work);
    assertThat(findings).extracting(FindingRow::kind).as("%s", findings).containsExactly(kind);
    return findings.get(0);
  }

  private void assertHealthy(Runnable work) {
    assertThat(shelter.findings(work)).isEmpty();
    assertThat(shelter.app.report().routes().get(0).sqlCalls()).isPositive();
    assertThat(shelter.app.report().warnings())
        .extracting(Warning::kind)
        .doesNotContain("n-plus-one", "profiler-fault", "associations-not-named");
  }

  private void assertFailsAsNPlusOne(String kind) {
    assertThatThrownBy(
            () -> HotpathAssertions.assertThat(shelter.app.report()).hasNoFinding("n-plus-one"))
        .isInstanceOf(AssertionError.class);
    assertThat(shelter.app.report().findings()).extracting(FindingRow::kind).contains(kind);
  }

  private static String[] propertiesIn(FindingRow finding) {
    return Pattern.compile("spring\\.[\\w.]+=\\w+")
        .matcher(finding.remedy())
        .results()
        .map(MatchResult::group)
        .toArray(String[]::new);
  }

  private static void countPets(List<Keeper> some) {
    some.forEach(keeper -> assertThat(keeper.pets).hasSize(10));
  }

  private void batchedPage(int size) {
    shelter
        .entities
        .createQuery("from BatchedKeeper order by id", BatchedKeeper.class)
        .setMaxResults(size)
        .getResultList()
        .forEach(keeper -> assertThat(keeper.pets).hasSize(10));
  }

  private <T> List<T> query(String query, Class<T> type) {
    return shelter.entities.createQuery(query, type).getResultList();
  }

  private void nativePets(Class<?> type) {
    assertThat(
            shelter
                .entities
                .unwrap(Session.class)
                .createNativeQuery("select * from pet", type)
                .list())
        .hasSize(400);
  }

  private static void persistPairs(ShelterApp into) {
    times(
        30,
        i -> {
          into.entities.persist(new Note());
          into.entities.persist(new Tag());
        });
  }

  private void persistInBatches(int count, Supplier<Object> entity) {
    batched(() -> times(count, i -> shelter.entities.persist(entity.get())));
  }

  private void batched(Runnable work) {
    shelter.entities.unwrap(Session.class).setJdbcBatchSize(50);
    work.run();
  }

  private static void times(int count, IntConsumer step) {
    IntStream.range(0, count).forEach(step);
  }

  @RestController
  static class Rates {
    private final FakeClock clock;

    Rates(FakeClock clock) {
      this.clock = clock;
    }

    @GetMapping("/rate")
    String rate() {
      clock.advance(50_000_000);
      return "1";
    }
  }
}
