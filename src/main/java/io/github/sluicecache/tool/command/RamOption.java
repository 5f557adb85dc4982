package io.github.sluicecache.tool.command;

import io.github.sluicecache.tool.simulation.Capacity;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that puts a memory tier in front of the device. */
final class RamOption {
  @Option(
      names = "--ram",
      paramLabel = "SIZE",
      description =
          "A memory tier in front, which decides as TieredCache does: bytes, entries or a share.")
  @Nullable Capacity ram;
}
