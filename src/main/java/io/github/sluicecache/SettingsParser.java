package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.AdmissionModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns settings given as text into calls on a builder. */
final class SettingsParser {
  private static final Pattern FILTER =
      Pattern.compile("(?i)(ski-?rental|work-?function):([^:]+):([^:]+)");

  private enum Key {
    CAPACITY,
    CAPACITY_BYTES,
    ITEM_BYTES,
    POLICY,
    MODEL,
    MAX_HIT_LOSS,
    WRITE_PENALTY,
    OBJECTIVE,
    COST_MODE,
    WRITE_FILTER,
    WRITE_BUDGET,
    BURST,
    WRITE_OVERHEAD,
    DWPD,
    DRIVE_SIZE,
    SEED,
    STARTS_FULL,
    SHADOW_MODE,
    EXACT_HISTORY,
    STATE_FILE,
    SAVE_EVERY,
    RESTORE_FROM;

    static Key of(String given) {
      // The builder's name for a drive's rating.
      String plain = Names.plain(given).replace("driveendurance", "dwpd");
      return Stream.of(values())
          .filter(key -> Names.plain(key.name()).equals(plain))
          .findFirst()
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      "unknown setting '"
                          + given
                          + "': the settings are "
                          + Names.list(List.of(values()))));
    }
  }

  private final Map<Key, Map.Entry<String, String>> given = new EnumMap<>(Key.class);

  SettingsParser(Map<String, String> settings) {
    settings.forEach(
        (name, value) -> {
          Key key = Key.of(Require.present("a setting's key", name));
          if (value == null || value.isBlank()) {
            throw new IllegalArgumentException("setting " + name + " has no value");
          }
          Map.Entry<String, String> earlier = given.put(key, Map.entry(name, value.strip()));
          if (earlier != null) {
            throw new IllegalArgumentException(
                "settings " + earlier.getKey() + " and " + name + " are the same: give only one");
          }
        });
  }

  void applyTo(AdmitterBuilder builder) {
    refuseBoth(Key.CAPACITY, Key.CAPACITY_BYTES);
    refuseBoth(Key.WRITE_BUDGET, Key.DWPD);

    requireWith(Key.BURST, Key.WRITE_BUDGET, Key.DWPD);
    requireWith(Key.DRIVE_SIZE, Key.DWPD);

    read(
        Key.CAPACITY,
        text ->
            Units.isSize(text)
                ? builder.capacityBytes(Units.parseBytes(text))
                : builder.capacity(Units.parseCount(text)));
    read(Key.CAPACITY_BYTES, text -> builder.capacityBytes(Units.parseBytes(text)));
    read(
        Key.WRITE_OVERHEAD,
        text -> builder.writeOverhead(text.equals("0") ? 0 : Units.parseBytes(text)));
    read(Key.ITEM_BYTES, text -> builder.itemBytes(Units.parseBytes(text)));
    AdmissionModel model = read(Key.MODEL, SettingsParser::model);
    Policy policy = read(Key.POLICY, text -> policy(text, model));
    if (policy != null) {
      builder.policy(policy);
    }
    if (model != null && (policy == null || !policy.toString().equals("learned"))) {
      builder.model(model);
    }
    read(Key.WRITE_PENALTY, text -> builder.writePenalty(Units.parseNumber(text)));
    read(Key.MAX_HIT_LOSS, text -> builder.maxHitLoss(Units.parsePoints(text)));
    read(Key.OBJECTIVE, text -> builder.objective(Names.parse(Objective.class, text)));
    read(Key.COST_MODE, text -> builder.costMode(Names.parse(CostMode.class, text)));
    read(Key.WRITE_FILTER, text -> builder.writeFilter(filter(text)));
    Long burst = read(Key.BURST, Units::parseBytes);
    Long drive = read(Key.DRIVE_SIZE, Units::parseBytes);
    read(Key.WRITE_BUDGET, text -> budget(builder, Units.parseRate(text), burst));
    read(Key.DWPD, text -> builder.driveEndurance(drive, Units.parseNumber(text), burst));
    read(Key.SEED, text -> builder.seed(Units.parseCount(text)));
    read(Key.STARTS_FULL, text -> builder.startsFull = Units.parseSwitch(text));
    read(Key.SHADOW_MODE, text -> builder.shadowMode = Units.parseSwitch(text));
    read(Key.EXACT_HISTORY, text -> builder.exactHistory = Units.parseSwitch(text));
    read(Key.RESTORE_FROM, text -> builder.restoreFrom(Path.of(text)));
    read(Key.STATE_FILE, text -> builder.stateFile(Path.of(text)));
    read(Key.SAVE_EVERY, text -> builder.saveEvery(Units.parseDuration(text)));
  }

  /** Uses a setting if it was given, and names it in any complaint. */
  private <T> @Nullable T read(Key key, Function<String, T> use) {
    Map.Entry<String, String> setting = given.get(key);
    try {
      return setting == null ? null : use.apply(setting.getValue());
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw new IllegalArgumentException("setting " + setting + ": " + e.getMessage(), e);
    }
  }

  private void refuseBoth(Key one, Key other) {
    if (given.containsKey(one) && given.containsKey(other)) {
      throw new IllegalArgumentException(
          "settings " + given.get(one) + " and " + given.get(other) + " conflict: give only one");
    }
  }

  private void requireWith(Key key, Key... anyOf) {
    if (given.containsKey(key) && Stream.of(anyOf).noneMatch(given::containsKey)) {
      throw new IllegalArgumentException(
          "setting "
              + given.get(key)
              + " needs "
              + Names.list(List.of(anyOf)).replace(", ", " or "));
    }
  }

  private static AdmissionModel model(String file) {
    try {
      return AdmissionModel.read(Path.of(file));
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private static Policy policy(String name, @Nullable AdmissionModel model) {
    if (Names.plain(name).equals("learned")) {
      if (model == null) {
        throw new IllegalArgumentException("the learned policy needs a model");
      }
      return Policy.learned(model);
    }
    List<Policy> policies =
        List.of(
            Policy.adaptive(),
            Policy.fomo(),
            Policy.anx(),
            Policy.larc(),
            Policy.marc(),
            Policy.rejectFirst(),
            Policy.always());
    return policies.stream()
        .filter(policy -> Names.plain(policy.toString()).equals(Names.plain(name)))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'" + name + "' is not learned or one of " + policies));
  }

  private static WriteFilter filter(String text) {
    Matcher filter = FILTER.matcher(text);
    if (!filter.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not like ski-rental:4:1 or work-function:4:1");
    }
    double read = Units.parseNumber(filter.group(2));
    double write = Units.parseNumber(filter.group(3));
    return Names.plain(filter.group(1)).equals("skirental")
        ? WriteFilter.skiRental(read, write)
        : WriteFilter.workFunction(read, write);
  }

  private static AdmitterBuilder budget(
      AdmitterBuilder builder, Units.Rate rate, @Nullable Long burst) {
    return burst == null
        ? builder.writeBudget(rate.bytes(), rate.per())
        : builder.writeBudget(rate.bytes(), rate.per(), burst);
  }
}
