package io.github.sluicecache.hbase;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.sluicecache.internal.host.Bean;
import io.github.sluicecache.internal.host.Host;
import io.github.sluicecache.internal.host.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.LocalHBaseCluster;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.Admin;
import org.apache.hadoop.hbase.client.ColumnFamilyDescriptorBuilder;
import org.apache.hadoop.hbase.client.Connection;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.Delete;
import org.apache.hadoop.hbase.client.Get;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.client.Scan;
import org.apache.hadoop.hbase.client.Table;
import org.apache.hadoop.hbase.client.TableDescriptorBuilder;
import org.apache.hadoop.hbase.client.TableSnapshotScanner;
import org.apache.hadoop.hbase.regionserver.HRegionServer;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.hadoop.hbase.zookeeper.MiniZooKeeperCluster;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;

/** A real master, RegionServer and ZooKeeper, on this machine's loopback and file system. */
class RegionServerIT {
  private static final TableName TABLE = TableName.valueOf("rows");
  private static final byte[] FAMILY = {'f'};
  private static final int ROWS = 1500;

  private final Bean bean = new Bean("hbase");

  @TempDir Path directory;
  private HRegionServer server;

  private Configuration site() {
    // Without a floor, whose caution makes the refusals of so short a race a matter of chance.
    Map<String, String> settings = Map.of("write-budget", "1GB/year", "write-penalty", "0.5");
    Configuration conf = HBaseHost.site(new Host.Setup(directory, ROWS, 600, settings));
    conf.set("hbase.bucketcache.persistent.path", directory.resolve("bucket.map").toString());
    conf.set("hbase.bucketcache.bucket.sizes", "8448,16384");
    conf.set("hbase.sluice.shadow-mode", "true");
    conf.set("hbase.coprocessor.regionserver.classes", SluiceCoprocessor.class.getName());
    conf.set("hbase.rootdir", System.getProperty("rootdir", directory.toUri().toString()) + "root");
    conf.set("hbase.tmp.dir", directory.resolve("tmp").toString());
    conf.setBoolean("hbase.unsafe.stream.capability.enforce", false);
    conf.set("hbase.wal.provider", "filesystem");
    Stream.of(
            "hbase.master.hostname",
            "hbase.master.ipc.address",
            "hbase.unsafe.regionserver.hostname",
            "hbase.regionserver.ipc.address",
            "hbase.zookeeper.quorum")
        .forEach(key -> conf.set(key, "localhost"));
    Stream.of("hbase.master.info.port", "hbase.regionserver.info.port")
        .forEach(key -> conf.setInt(key, -1));
    Stream.of("hbase.master.port", "hbase.regionserver.port").forEach(key -> conf.setInt(key, 0));
    conf.setInt("hbase.master.wait.on.regionservers.maxtostart", 1);
    conf.setInt("hbase.hfile.compaction.discharger.interval", 200);
    conf.setInt("hbase.regionserver.msginterval", 100);
    conf.setInt("hbase.master.init.timeout.localHBaseCluster", 90_000);
    return conf;
  }

  /** Runs a body against a cluster, which is then stopped cleanly. */
  private void withCluster(ThrowingConsumer<Connection> body) throws Throwable {
    Configuration conf = site();
    // Without this, a second server in one process cannot register its metrics.
    DefaultMetricsSystem.setMiniClusterMode(true);
    var zooKeeper = new MiniZooKeeperCluster(conf);
    conf.setInt(
        "hbase.zookeeper.property.clientPort",
        zooKeeper.startup(Files.createTempDirectory(directory, "zookeeper").toFile()));
    try {
      var cluster = new LocalHBaseCluster(conf, 1, 1);
      try {
        cluster.startup();
        server = cluster.getRegionServer(0);
        try (Connection connection = ConnectionFactory.createConnection(conf)) {
          body.accept(connection);
        }
      } finally {
        cluster.shutdown();
        cluster.join();
      }
    } finally {
      zooKeeper.shutdown();
    }
  }

  @Test
  @Timeout(value = 150, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void servesReloadsCompactsScansASnapshotAndRestarts() throws Throwable {
    long[] balance = {0};
    withCluster(
        connection -> {
          Admin admin = connection.getAdmin();
          admin.createTable(
              TableDescriptorBuilder.newBuilder(TABLE)
                  .setColumnFamily(
                      ColumnFamilyDescriptorBuilder.newBuilder(FAMILY).setBlocksize(1024).build())
                  .build());
          try (Table table = connection.getTable(TABLE)) {
            table.put(
                IntStream.range(0, ROWS)
                    .mapToObj(
                        row -> new Put(Bytes.toBytes(row)).addColumn(FAMILY, null, Host.value(row)))
                    .toList());
            admin.flush(TABLE);
            enforce(admin);
            read(connection, row -> true);
            assertThat(bean.count("Hits")).isGreaterThan(1000);
            assertThat(bean.count("Refused")).isGreaterThan(200);

            table.delete(new Delete(Bytes.toBytes(0)));
          }
          admin.flush(TABLE);
          admin.majorCompact(TABLE);
          while (bean.count("Deletes") < 100) {
            Thread.sleep(50);
          }
          read(connection, row -> row != 0);
          assertThat(rowsInASnapshot(admin, connection.getConfiguration())).isEqualTo(ROWS - 1);
          balance[0] = bean.count("BudgetBalance");
        });
    assertThat(bean.exists()).isFalse();
    withCluster(
        connection -> {
          assertThat(bean.get("RestoreOutcome")).isEqualTo("RESTORED");
          assertThat(bean.count("BudgetBalance"))
              .isCloseTo(balance[0], within(200_000L))
              .isLessThan(999_000_000);
          read(connection, row -> row != 0);
          assertThat(bean.count("Faults")).isZero();
        });
  }

  private void enforce(Admin admin) throws Exception {
    assertThat(bean.get("ShadowMode")).isEqualTo(true);
    server.getConfiguration().set("hbase.sluice.shadow-mode", "false");
    admin.updateConfiguration(server.getServerName());
    assertThat(bean.get("ShadowMode")).isEqualTo(false);
  }

  private static int rowsInASnapshot(Admin admin, Configuration conf) throws IOException {
    admin.snapshot("all", TABLE);
    var restored = new org.apache.hadoop.fs.Path(conf.get("hbase.rootdir") + "-restored");
    int rows = 0;
    try (var scanner =
        new TableSnapshotScanner(new Configuration(conf), restored, "all", new Scan())) {
      while (scanner.next() != null) {
        rows++;
      }
    }
    return rows;
  }

  private static void read(Connection connection, IntPredicate exists) throws Exception {
    Host rows =
        new Host() {
          @Override
          public void read(int row) throws IOException {
            try (Table table = connection.getTable(TABLE)) {
              assertThat(table.get(new Get(Bytes.toBytes(row))).value())
                  .isEqualTo(exists.test(row) ? Host.value(row) : null);
            }
          }

          @Override
          public void write(int row) throws IOException {
            read(row);
          }

          @Override
          public long hits() {
            throw new UnsupportedOperationException("a client cannot tell");
          }

          @Override
          public void close() {}
        };
    Traffic.race(rows, ROWS, 1000);
  }
}
