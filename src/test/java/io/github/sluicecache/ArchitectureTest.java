package io.github.sluicecache;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.github.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theOnlinePathKnowsNothingOfTracesSolversOrAdapters() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.github.sluicecache",
            "..internal.adaptive..",
            "..internal.budget..",
            "..internal.policy..",
            "..internal.history..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..sluicecache.trace..",
            "..internal.formats..",
            "..internal.flow..",
            "..sluicecache.oracle..",
            "..sluicecache.simulator..",
            "..sluicecache.cache..",
            "..sluicecache.metrics..")
        .check(CLASSES);
  }

  @Test
  void onlyTheToolUsesTheToolsLibraries() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..sluicecache.tool..", "..internal.formats..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "picocli..",
            "org.apache..",
            "org.tukaani..",
            "com.github.luben..",
            "com.fasterxml..",
            "me.tongfei..")
        .check(CLASSES);
  }

  @Test
  void theLibraryStartsNoThread() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..sluicecache.tool..")
        .should()
        .callMethod(Thread.class, "start")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Executors.class)
        .check(CLASSES);
  }

  @Test
  void aPackageIsExportedOrSaysThatItIsInternal() throws IOException {
    String module = Files.readString(Path.of("src/main/java/module-info.java"));

    assertThat(CLASSES.stream().map(type -> type.getPackageName()).distinct())
        .filteredOn(
            name ->
                !name.isEmpty()
                    && !module.contains("exports " + name + ";")
                    && !name.matches(".*\\.(internal|tool)\\..*"))
        .containsExactly("io.github.sluicecache.cli");
  }
}
