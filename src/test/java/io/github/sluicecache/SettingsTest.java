package io.github.sluicecache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  /** Takes settings as in {@code a=1;b=2}. */
  private static AdmitterBuilder configured(String settings) {
    var map = new LinkedHashMap<String, String>();
    Stream.of(settings.split(";", -1))
        .map(pair -> pair.split("=", -1))
        .forEach(pair -> map.put(pair[0], pair[1]));
    return Admitter.builder().configure(map);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "capacity=20000|20000",
        "capacity=1e4|10000",
        "capacity= 1_000 |1000",
        "capacity=4MiB|1024",
        "capacity=4G|1048576",
        "capacity=4mb;item-bytes=1kB|4000",
        "capacity=4MB;item-bytes=1kB|4000",
        "capacityBytes=8192|2",
        "CAPACITY_BYTES=1.5 GiB;item.bytes=1MiB|1536"
      })
  void capacitiesHaveUnitsAndKeysAnySpelling(String settings, long entries) {
    assertThat(configured(settings).buildLong().capacity()).isEqualTo(entries);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "write-budget=50MB/s|50000000|50000000", "writeBudget=864MB/day;burst=1GB|1000000000|10000",
            "write-budget=6GB/10min|6000000000|10000000",
        "dwpd=0.3;drive-size=288GB|86400000000|1000000",
            "driveEndurance=0.3;drive-size=288GB|86400000000|1000000", "dwpd=2|172800000|2000",
        "dwpd=2;burst=1MB|1000000|2000"
      })
  void budgetsHaveABurstAndARate(String settings, long burst, long perSecond) {
    long[] now = {0};
    LongAdmitter admitter =
        configured("capacity=86.4MB;item-bytes=1MB;" + settings).ticker(() -> now[0]).buildLong();
    assertThat(admitter.stats().budgetBalance()).hasValue(burst);
    for (long left = burst; left > 0; left -= 1_000_000) {
      admitter.settle(1, Advice.ADMIT, Math.min(left, 1_000_000));
    }
    now[0] = 1_000_000_000;
    assertThat(admitter.stats().budgetBalance().orElseThrow()).isCloseTo(perSecond, within(1L));
  }

  @Test
  void everyOtherSettingArrives() {
    LongAdmitter admitter =
        configured(
                "capacity=10;policy=larc;write-penalty=2;cost-mode=WRITE_THROUGH;write-filter=ski-rental:1:1;seed=-3;starts-full=true;exact-history=yes;restore-from=absent.state")
            .shadowMode()
            .configure(Map.of("shadow-mode", "false"))
            .buildLong();
    assertThat(admitter.costModel()).hasToString("WRITE_THROUGH at write penalty 2.0");
    assertThat(admitter.restoreOutcome()).isEqualTo(RestoreOutcome.MISSING);
    assertThat(admitter.shouldInsert(1, false)).isFalse();
    assertThat(admitter.shouldKeep(2, true)).isFalse();
    assertThat(admitter.stats().leader()).isEqualTo("larc");
    assertThat(admitter.stats().refusedByFilter()).isEqualTo(1);
    assertThat(
            configured(
                    "capacity=10;shadowMode=true;policy=learned;model=src/test/resources/stored/model-1.bin")
                .buildLong())
        .matches(learned -> learned.isShadowMode() && learned.stats().leader().equals("learned"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "capcity=5|unknown setting 'capcity': the settings are capacity, capacity-bytes",
        "capacity=1,000,000|capacity=1,000,000: '1,000,000' is not a whole number such as 20000 or"
            + " 1e6: a comma",
        "capacity=1.5|capacity=1.5: '1.5' is not a whole number",
        "capacity=0|capacity=0: capacity is 0",
        "capacity=5 parsecs|is not a size",
        "capacity=|setting capacity has no value",
        "write-penalty=NaN|write-penalty=NaN",
        "write-penalty=-1|writePenalty is -1.0",
        "write-budget=50MB|write-budget=50MB: '50MB' is not a rate",
        "write-budget=50MB/0s|is not a rate",
        "write-budget=5MB/m|'m' is not a duration",
        "shadow-mode=ture|shadow-mode=ture: 'ture' is not true or false",
        "policy=lru|'lru' is not learned or one of",
        "policy=learned|needs a model",
        "policy=learned;model=absent.bin|model=absent.bin",
        "cost-mode=fast|cost-mode=fast",
        "write-filter=ski-rental:4|write-filter=ski-rental:4",
        "burst=1GB|burst=1GB needs write-budget or dwpd",
        "dwpd=1|needs drive-size or capacity",
        "dwpd=1;write-budget=1MB/s|conflict",
        "capacity=5;capacity-bytes=5|conflict",
        "writePenalty=1;write-penalty=2|are the same"
      })
  void aBadSettingFailsByName(String settings, String message) {
    assertThatThrownBy(() -> configured(settings))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aCacheOfTooManyItemsPointsToTheItemSize() {
    assertThatThrownBy(() -> configured("capacity=10TB;item-bytes=1KiB").buildLong())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("capacityBytes is 10000000000000", "raise itemBytes");
  }

  @Test
  void everySettingOfTheBuilderHasAKey() {
    assertThat(
            Stream.of(AdmitterBuilder.class.getMethods())
                .filter(method -> method.getReturnType() == AdmitterBuilder.class)
                .map(method -> method.getName()))
        .filteredOn(name -> !name.equals("configure") && !name.equals("ticker"))
        .hasSizeGreaterThan(12)
        .allSatisfy(
            name ->
                assertThatThrownBy(() -> configured(name + "="))
                    .hasMessageEndingWith("has no value"));
  }

  @Test
  void aRatingFollowsSizesThatAreSetAfterIt() {
    LongAdmitter admitter =
        Admitter.builder()
            .configure(Map.of("capacity", "1000", "dwpd", "1"))
            .itemBytes(65_536)
            .buildLong();

    assertThat(admitter.stats().budgetBalance()).hasValue(65_536_000);
  }

  @ParameterizedTest
  @ValueSource(longs = {100, 4096})
  void aCacheOfBytesThatIsGivenItsOwnEntriesStaysAsItIs(long itemBytes) {
    LongAdmitter admitter =
        Admitter.builder().capacityBytes(400_000_000).itemBytes(itemBytes).buildLong();

    assertThat(Warnings.during(() -> admitter.setCapacity(admitter.capacity())))
        .singleElement()
        .asString()
        .contains("unchanged");
    assertThat(admitter.capacityBytes()).hasValue(400_000_000);
  }

  @Test
  void reconfiguringTakesWhatCanChangeAndDropsWhatIsNoLongerSet() {
    LongAdmitter admitter =
        Admitter.builder().capacity(100).maxHitLoss(0.01).shadowMode().buildLong();
    admitter.reconfigure(
        Admitter.builder()
            .configure(Map.of("write-budget", "2MB/s", "burst", "5MB", "write-penalty", "2")));

    assertThat(admitter.isShadowMode()).isFalse();
    assertThat(admitter.maxHitLoss()).isEmpty();
    assertThat(admitter.costModel().writePenalty()).isEqualTo(2);
    assertThat(admitter.writeBudget().orElseThrow())
        .extracting(WriteBudget::bytesPerSecond, WriteBudget::burst, WriteBudget::balance)
        .containsExactly(2e6, 5_000_000L, 5_000_000L);
    admitter.reconfigure(Admitter.builder());
    assertThat(admitter.writeBudget()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "capacity=1M,1000000 for entries,1MiB for bytes",
    "capacity=1.5k,1500 for entries,1.5kiB for bytes",
    "capacity=100.000,100000,or 100",
    "capacity=4Gb,4GB for bytes,0.5GB for bits",
    "capacity=9;write-budget=400Mb/s,400MB/s for bytes,50MB/s for bits",
    "capacity=9;write-budget=400mb/s,400MB/s for bytes,50MB/s for bits"
  })
  void textWithTwoReadingsIsRefusedWithBoth(String settings, String one, String other) {
    assertThatThrownBy(() -> configured(settings)).hasMessageContainingAll(one, other);
  }
}
