package io.github.sluicecache;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.cost.Objective;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Logs;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.AdmissionModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns settings given as text into calls on a builder. */
final class SettingsParser {
  private static final Pattern FILTER =
      Pattern.compile("(?i)(ski-?rental|work-?function):([^:]+):([^:]+)");
  private static final Pattern RATING =
      Pattern.compile("(?i)(?:(.*[KMGTPB])\\s*[,@:x*\\s]\\s*)?(\\S+?)(?:\\s*DWPD)?");

  /** The keys, each with its other spellings. */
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
    BURST("writeburst writebudgetburst"),
    DWPD("drivewritesperday driveendurance"),
    DRIVE_SIZE("drivebytes"),
    SEED,
    STARTS_FULL,
    SHADOW_MODE,
    EXACT_HISTORY,
    RESTORE_FROM;

    private final String aliases;

    Key() {
      this("");
    }

    Key(String aliases) {
      this.aliases = aliases;
    }

    static Key of(String given) {
      String plain = Names.plain(given);
      return Stream.of(values())
          .filter(
              key ->
                  Names.plain(key.name()).equals(plain)
                      || (!plain.isEmpty() && List.of(key.aliases.split(" ", -1)).contains(plain)))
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

  private static final Set<Key> SIZES =
      EnumSet.of(
          Key.CAPACITY,
          Key.CAPACITY_BYTES,
          Key.ITEM_BYTES,
          Key.WRITE_BUDGET,
          Key.BURST,
          Key.DRIVE_SIZE);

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
    requireWith(Key.MODEL, Key.POLICY);
    requireWith(Key.BURST, Key.WRITE_BUDGET, Key.DWPD);
    requireWith(Key.DRIVE_SIZE, Key.DWPD);

    read(
        Key.CAPACITY,
        text ->
            Units.isSize(text)
                ? builder.capacityBytes(Units.parseBytes(text))
                : builder.capacity(Units.parseCount(text)));
    read(Key.CAPACITY_BYTES, text -> builder.capacityBytes(Units.parseBytes(text)));
    read(Key.ITEM_BYTES, text -> builder.itemBytes(Units.parseBytes(text)));
    AdmissionModel model = read(Key.MODEL, SettingsParser::model);
    read(Key.POLICY, text -> builder.policy(policy(text, model)));
    read(Key.WRITE_PENALTY, text -> builder.writePenalty(Units.parseNumber(text)));
    read(Key.MAX_HIT_LOSS, text -> builder.maxHitLoss(Units.parsePoints(text)));
    read(Key.OBJECTIVE, text -> builder.objective(Names.parse(Objective.class, text)));
    read(Key.COST_MODE, text -> builder.costMode(Names.parse(CostMode.class, text)));
    read(Key.WRITE_FILTER, text -> builder.writeFilter(filter(text)));
    Long burst = read(Key.BURST, Units::parseBytes);
    Long drive = read(Key.DRIVE_SIZE, Units::parseBytes);
    read(Key.WRITE_BUDGET, text -> budget(builder, Units.parseRate(text), burst));
    read(Key.DWPD, text -> rating(builder, text, drive, burst));
    read(Key.SEED, text -> builder.seed(Units.parseCount(text)));
    read(Key.STARTS_FULL, text -> builder.startsFull = Units.parseSwitch(text));
    read(Key.SHADOW_MODE, text -> builder.shadowMode = Units.parseSwitch(text));
    read(Key.EXACT_HISTORY, text -> builder.exactHistory = Units.parseSwitch(text));
    read(Key.RESTORE_FROM, text -> builder.restoreFrom(Path.of(text)));
    given.forEach(SettingsParser::explain);
  }

  /** Logs how a value was read, where its writer may have meant something else. */
  private static void explain(Key key, Map.Entry<String, String> setting) {
    if (SIZES.contains(key)) {
      Units.explainSize(setting.getValue(), /* mayBeCount= */ key == Key.CAPACITY)
          .ifPresent(note -> Logs.warn(Admitter.class, "Setting " + setting + ": " + note, null));
    }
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
    if (Names.plain(name).equals("learned") != (model != null)) {
      throw new IllegalArgumentException(
          "the learned policy needs a model, and no other takes one");
    } else if (model != null) {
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
    return builder.writeBudget(rate.bytes(), rate.per(), burst == null ? rate.bytes() : burst);
  }

  /** The drive's size may stand before its rating, and is otherwise the cache's. */
  private static AdmitterBuilder rating(
      AdmitterBuilder builder, String text, @Nullable Long drive, @Nullable Long burst) {
    Matcher rating = RATING.matcher(text);
    if (!rating.matches() || (rating.group(1) != null && drive != null)) {
      throw new IllegalArgumentException("'" + text + "' is not a rating such as 0.3");
    }
    Long bytes = rating.group(1) == null ? drive : Long.valueOf(Units.parseBytes(rating.group(1)));
    return builder.driveEndurance(bytes, Units.parseNumber(rating.group(2)), burst);
  }
}
