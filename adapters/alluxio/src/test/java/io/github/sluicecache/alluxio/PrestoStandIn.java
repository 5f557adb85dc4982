package io.github.sluicecache.alluxio;

import alluxio.hadoop.LocalCacheFileSystem;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.RawLocalFileSystem;

/**
 * Reads a file through Alluxio's unpatched Hadoop file system, as Presto does, and exits without
 * closing it. Its arguments are the file and then Hadoop's settings as KEY=VALUE. It prints what
 * the bean says.
 */
public final class PrestoStandIn {
  private PrestoStandIn() {}

  public static void main(String[] args) throws Exception {
    org.apache.log4j.BasicConfigurator.configure();
    org.apache.log4j.Logger.getRootLogger().setLevel(org.apache.log4j.Level.WARN);
    var conf = new Configuration();
    Stream.of(args)
        .skip(1)
        .map(setting -> setting.split("=", 2))
        .forEach(pair -> conf.set(pair[0], pair[1]));
    var local = new RawLocalFileSystem();
    local.initialize(URI.create("file:///"), conf);
    byte[] expected = Files.readAllBytes(Path.of(args[0]));
    for (int copy = 0; copy < 3; copy++) {
      // Presto makes many file systems, which share one cache.
      var files = new LocalCacheFileSystem(local);
      files.initialize(URI.create("file:///"), conf);
      try (var in = files.open(new org.apache.hadoop.fs.Path(args[0]))) {
        if (!Arrays.equals(in.readAllBytes(), expected)) {
          throw new AssertionError("the file was read wrongly");
        }
      }
    }
    var name = new javax.management.ObjectName("io.github.sluicecache:type=Admitter,name=alluxio");
    for (String attribute : List.of("RestoreOutcome", "ShadowMode", "MaxHitLoss", "Hits")) {
      System.out.println(
          attribute
              + "="
              + ManagementFactory.getPlatformMBeanServer().getAttribute(name, attribute));
    }
    System.exit(0);
  }
}
