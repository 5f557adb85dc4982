package io.github.sluicecache.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.sluicecache.Snippets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdviseCommandTest {
  private static final String MIXED =
      "advise synthetic:mixed,requests=60000,keys=5000,writes=0.1 --capacity 4MiB --rate 1 ";

  @Test
  void printsAProfileSettingsThatCompileAndAssumptions(@TempDir Path directory) throws Exception {
    String out = Tool.run(MIXED + "--dwpd 10").out();
    assertThat(out)
        .contains(
            "60,000 requests",
            "seen once",
            "Admission control is needed",
            "Write amplification is 1.0",
            "no usable times");
    Snippets.run(
        List.of(
            out.substring(out.indexOf("Admitter<"), out.indexOf(".build();"))
                + ".build();\nassert admitter.capacity() == 1024;"),
        directory);
  }

  @Test
  void theRecommendationLetsTheDriveLastItsYears() {
    Tool tool = Tool.run(MIXED + "--endurance 100GB --write-amplification 2 --output csv");
    assertThat(tool.numbers("drive_life_years").get(0))
        .isCloseTo(100e9 / 2 / tool.numbers("bytes_per_day").get(0) / 365, withinPercentage(1))
        .isLessThan(1);
    assertThat(tool.numbers("drive_life_years").get(1)).isGreaterThanOrEqualTo(5);
  }

  @Test
  void saysSoWhenAdmissionControlDoesNotHelp() {
    assertThat(
            Tool.run(
                    "advise synthetic:loop,requests=20000,keys=100 --capacity 200 --write-budget"
                        + " 1GB/s")
                .out())
        .contains("does not help", "not projected");
  }

  @Test
  void needsAnEnduranceOrABudget() {
    assertThat(Tool.run(MIXED.strip()))
        .matches(tool -> tool.code() == 2 && tool.err().contains("--dwpd"));
  }
}
