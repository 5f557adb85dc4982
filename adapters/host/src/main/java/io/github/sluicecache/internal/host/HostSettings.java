package io.github.sluicecache.internal.host;

import io.github.sluicecache.Admitter;
import io.github.sluicecache.AdmitterBuilder;
import io.github.sluicecache.internal.text.Names;
import io.github.sluicecache.internal.text.Units;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An admitter's settings, as a host's configuration gives them. */
public record HostSettings(AdmitterBuilder builder) {
  /**
   * Reads the builder's settings, on top of what the host knows of its cache.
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
      long writeOverhead,
      @Nullable Path defaultState) {
    try {
      given.forEach(HostSettings::requireCapacityInBytes);
      AdmitterBuilder builder =
          Admitter.builder()
              .capacityBytes(usableBytes)
              .itemBytes(itemBytes)
              .writeOverhead(writeOverhead);
      var settings = new HashMap<>(given);
      // Nobody in a host calls save, so a file to restore from is one to keep.
      given.forEach(
          (key, value) -> {
            if (Names.plain(key).equals(Names.plain("restore-from"))) {
              settings.remove(key);
              settings.put("state-file", value);
            }
          });
      if (defaultState != null
          && settings.keySet().stream()
              .noneMatch(key -> Names.plain(key).equals(Names.plain("state-file")))) {
        builder.stateFile(defaultState);
      }
      return new HostSettings(builder.configure(settings));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(prefix + "*: " + e.getMessage(), e);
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
}
