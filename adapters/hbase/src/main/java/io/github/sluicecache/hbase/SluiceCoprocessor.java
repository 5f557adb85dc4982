package io.github.sluicecache.hbase;

import java.io.IOException;
import java.lang.reflect.Field;
import org.apache.hadoop.hbase.CoprocessorEnvironment;
import org.apache.hadoop.hbase.conf.ConfigurationManager;
import org.apache.hadoop.hbase.coprocessor.CoreCoprocessor;
import org.apache.hadoop.hbase.coprocessor.HasRegionServerServices;
import org.apache.hadoop.hbase.coprocessor.RegionServerCoprocessor;
import org.apache.hadoop.hbase.io.hfile.BlockCache;
import org.apache.hadoop.hbase.master.HMaster;
import org.apache.hadoop.hbase.regionserver.HRegionServer;
import org.apache.hadoop.hbase.regionserver.RegionServerServices;
import org.slf4j.LoggerFactory;

/**
 * Puts Sluice in front of a RegionServer's own disk cache. Name it in {@code
 * hbase.coprocessor.regionserver.classes}. It takes Sluice's settings from under {@code
 * hbase.sluice}.
 */
@CoreCoprocessor
public final class SluiceCoprocessor implements RegionServerCoprocessor {
  /*
   * HBase's only slot for another block cache changes how blocks are looked up and counted. This
   * leaves HBase to build its cache as usual, and replaces the server's reference to it before any
   * region opens.
   */

  /** Creates the coprocessor, as HBase does by reflection. */
  public SluiceCoprocessor() {}

  /**
   * What this throws stops the server. HBase calls it again when its list of coprocessors changes.
   */
  @Override
  @SuppressWarnings({"rawtypes", "deprecation"}) // HBase has no other way to reach the server.
  public void start(CoprocessorEnvironment environment) throws IOException {
    RegionServerServices server = ((HasRegionServerServices) environment).getRegionServerServices();
    BlockCache cache = server.getBlockCache().orElse(null);
    if (cache instanceof SluiceBlockCache || (cache == null && server instanceof HMaster)) {
      return;
    }
    if (!server.getRegions().isEmpty()) {
      LoggerFactory.getLogger(SluiceCoprocessor.class)
          .warn(
              "Sluice will start when this server next restarts, as its regions are already open");
      return;
    }
    try {
      SluiceBlockCache installed = SluiceBlockCache.around(cache, server.getConfiguration());
      field("blockCache").set(server, installed);
      ((ConfigurationManager) field("configurationManager").get(server))
          .registerObserver(installed.admission);
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new IOException("Sluice does not fit this build of HBase: " + e, e);
    }
  }

  private static Field field(String name) throws NoSuchFieldException {
    Field field = HRegionServer.class.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }
}
