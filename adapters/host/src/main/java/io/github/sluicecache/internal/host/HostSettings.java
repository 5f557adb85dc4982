package io.github.sluicecache.internal.host;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import io.github.sluicecache.internal.util.Require;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An admitter's settings, as a host's configuration gives them.
 *
 * @param state where to save and restore, if anywhere
 */
public record HostSettings(AdmitterBuilder builder, @Nullable Path state, Duration saveEvery) {
  /**
   * Reads the builder's settings and {@code save-every}, on top of what the host knows of its
   * cache.
   *
   * @param prefix what stands before each key in the host's configuration, for messages
   * @param given the settings by key, without the prefix
   * @throws IllegalArgumentException if a setting is unknown or bad, naming it
   */
  public static HostSettings parse(
      String prefix,
      Map<String, String> given,
      long usableBytes,
      long itemBytes,
      @Nullable Path defaultState) {
    var rest = new HashMap<>(given);
    try {
      String period = take(rest, "save-every");
      String file = take(rest, "restore-from");
      Duration saveEvery = period == null ? Duration.ofHours(1) : period(period);
      Path state = file == null ? defaultState : Path.of(file);
      rest.forEach(HostSettings::requireCapacityInBytes);
      AdmitterBuilder builder =
          Admitter.builder().capacityBytes(usableBytes).itemBytes(itemBytes).configure(rest);
      if (state != null) {
        AtomicFile.requireWritable(state);
        builder.restoreFrom(state);
      }
      return new HostSettings(builder, state, saveEvery);
    } catch (IllegalArgumentException e) {
      // The builder lists only the settings that it knows.
      String more =
          String.valueOf(e.getMessage()).startsWith("unknown setting") ? ", and save-every" : "";
      throw new IllegalArgumentException(prefix + "*: " + e.getMessage() + more, e);
    } catch (IOException e) {
      throw new IllegalArgumentException(prefix + "restore-from: " + e.getMessage(), e);
    }
  }

  private static void requireCapacityInBytes(String key, @Nullable String value) {
    if (Names.plain(key).equals("capacity")
        && value != null
        && !value.isBlank()
        && !Units.isSize(value)) {
      throw new IllegalArgumentException(
          "setting "
              + key
              + "="
              + value
              + ": give a size with a unit, such as 400GB, or leave it out");
    }
  }

  private static Duration period(String text) {
    try {
      Duration period = Units.parseDuration(text);
      Require.atLeast("the period in milliseconds", period.toMillis(), 1);
      return period;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("setting save-every=" + text + ": " + e.getMessage(), e);
    }
  }

  /** Removes a setting in any spelling, and returns its value. */
  private static @Nullable String take(Map<String, String> settings, String key) {
    List<String> names =
        settings.keySet().stream()
            .filter(name -> Names.plain(name).equals(Names.plain(key)))
            .toList();
    if (names.size() > 1) {
      throw new IllegalArgumentException("settings " + names + " are the same: give only one");
    }
    String value = names.isEmpty() ? null : settings.remove(names.get(0));
    return value == null ? null : value.strip();
  }
}
