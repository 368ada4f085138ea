package dev.hotpath;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The rules of docs/architecture.md. */
class ArchitectureTests {

  private static final String INSTRUMENT = "dev.hotpath.internal.instrument..";
  private static final String RECORD = "dev.hotpath.internal.record..";
  private static final String REPORT = "dev.hotpath.internal.report..";
  private static final String PRESENT = "dev.hotpath.internal.present..";
  private static final String WIRING = "dev.hotpath.autoconfigure..";

  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.hotpath");

  @Test
  void dataFlowsOneWay() {
    forbid(INSTRUMENT, PRESENT, WIRING);
    forbid(RECORD, INSTRUMENT, PRESENT, WIRING);
    forbid(REPORT, INSTRUMENT, RECORD, PRESENT, WIRING);
    forbid(PRESENT, INSTRUMENT, RECORD, WIRING);
  }

  @Test
  void recordingValuesAndFormatsNeedNoSpring() {
    for (String room :
        List.of("dev.hotpath", RECORD, REPORT, "dev.hotpath.internal.present.format..")) {
      forbid(room, "org.springframework..");
    }
  }

  @Test
  void onlyTheStaticEntryPointLeadsFromTheApiToTheRooms() {
    noClasses()
        .that()
        .resideInAPackage("dev.hotpath")
        .and()
        .doNotBelongToAnyOf(Hotpath.class)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.hotpath.internal..", WIRING)
        .check(SOURCE);
  }

  @Test
  void classesAreFinalUnlessWeExtendThem() {
    classes()
        .that()
        .doNotHaveModifier(JavaModifier.ABSTRACT)
        .and(describe("have no subclass", (JavaClass type) -> type.getSubclasses().isEmpty()))
        .and()
        .areTopLevelClasses()
        .and()
        .areNotEnums()
        .should()
        .haveModifier(JavaModifier.FINAL)
        .check(SOURCE);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(SOURCE)
        .filteredOn(type -> !type.getPackage().isAnnotatedWith(NullMarked.class))
        .isEmpty();
  }

  private static void forbid(String room, String... others) {
    noClasses()
        .that()
        .resideInAPackage(room)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .check(SOURCE);
  }
}
