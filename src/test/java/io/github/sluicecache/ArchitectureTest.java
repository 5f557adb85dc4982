package io.github.sluicecache;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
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
            "..sluicecache.adaptive..",
            "..sluicecache.budget..",
            "..sluicecache.sampling..",
            "..sluicecache.policy..",
            "..sluicecache.history..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..sluicecache.trace..",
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
        .resideOutsideOfPackages("..cli..", "..advice..", "..trace.io..")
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
        .resideOutsideOfPackage("..cli..")
        .should()
        .callMethod(Thread.class, "start")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Executors.class)
        .check(CLASSES);
  }
}
