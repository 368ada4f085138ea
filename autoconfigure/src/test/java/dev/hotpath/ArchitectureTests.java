package dev.hotpath;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.hotpath.internal.instrument.hook.BeanHook;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.config.BeanPostProcessor;

/** The rules of docs/architecture.md. */
class ArchitectureTests {

  private static final String INSTRUMENT = "dev.hotpath.internal.instrument..";
  private static final String HOOK = "dev.hotpath.internal.instrument.hook";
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
    String calls = "dev.hotpath.internal.record";
    forbid(calls + ".row", calls);
    forbid(calls + ".read", calls, calls + ".row");
    forbid(calls + ".support", calls, calls + ".row", calls + ".read");
  }

  /** The one way back is the static entry point's, which has to reach the running profiler. */
  @Test
  void noPackagesFormACycle() {
    slices()
        .matching("dev.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(belongToAnyOf(Hotpath.class), alwaysTrue())
        .check(SOURCE);
  }

  @Test
  void theSamplerKnowsNothingOfTransactionsOrRemedies() {
    forbid(
        "dev.hotpath.internal.instrument.sampling",
        "..instrument.transaction",
        "..instrument.connection",
        "..report.finding..",
        "..report.claim",
        "..report.remedy");
  }

  @Test
  void noInternalPackageHasMoreThan25Files() throws IOException {
    assertThat(
            sourceFiles().stream()
                .filter(file -> file.toString().contains("internal"))
                .collect(Collectors.groupingBy(Path::getParent, Collectors.counting())))
        .allSatisfy((folder, files) -> assertThat(files).as("%s", folder).isLessThanOrEqualTo(25));
  }

  @Test
  void noTwoClassesShareAName() throws IOException {
    assertThat(sourceFiles())
        .map(file -> file.getFileName().toString())
        .filteredOn(name -> !name.equals("package-info.java"))
        .doesNotHaveDuplicates();
  }

  @Test
  void recordingValuesAndFormatsNeedNoSpring() {
    for (String layer :
        List.of("dev.hotpath", RECORD, REPORT, "dev.hotpath.internal.present.format..")) {
      forbid(layer, "org.springframework..");
    }
  }

  @Test
  void onlyTheStaticEntryPointLeadsFromTheApiToTheInside() {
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
  void onlyTheHookPackageGeneratesWrappers() {
    noClasses()
        .that()
        .resideInAPackage(INSTRUMENT)
        .and()
        .resideOutsideOfPackage(HOOK)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(framework.ProxyFactory|Enhancer|ClassWriter)")
        .orShould()
        .callMethod(
            Proxy.class,
            "newProxyInstance",
            ClassLoader.class,
            Class[].class,
            InvocationHandler.class)
        .check(SOURCE);
  }

  /** Measured methods use Spring AOP, and the start-up root only needs to be made early. */
  @Test
  void everyIntegrationFindsItsBeansThroughABeanHook() {
    classes()
        .that()
        .areAssignableTo(BeanPostProcessor.class)
        .and()
        .resideInAPackage(INSTRUMENT)
        .and()
        .resideOutsideOfPackages("..instrument.method", "..instrument.startup")
        .should()
        .beAssignableTo(BeanHook.class)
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

  private static List<Path> sourceFiles() throws IOException {
    try (Stream<Path> library = Files.walk(Path.of("src/main/java"));
        Stream<Path> commandLine = Files.walk(Path.of("../cli/src/main/java"))) {
      return Stream.concat(library, commandLine).filter(Files::isRegularFile).toList();
    }
  }

  private static void forbid(String layer, String... others) {
    noClasses()
        .that()
        .resideInAPackage(layer)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .check(SOURCE);
  }
}
