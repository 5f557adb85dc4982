package org.apache.hadoop.hbase.io.hfile;

/**
 * HBase's factory loads a class of this name before it looks at any other external cache. A
 * distribution has it in {@code hbase-external-blockcache}, which {@code hbase-server} does not
 * bring.
 */
public final class MemcachedBlockCache {
  private MemcachedBlockCache() {}
}
