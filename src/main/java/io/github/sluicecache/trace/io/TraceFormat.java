package io.github.sluicecache.trace.io;

import io.github.sluicecache.internal.text.Names;

/** The formats that a {@link ReadOptions} can name. Any other that the tool reads is detected. */
public enum TraceFormat {
  KEYS,
  CSV,
  MSR,
  SPC,
  FIU,
  DISKSIM,
  CLOUDPHYSICS,
  ALIBABA,
  TENCENT,
  ARC,
  WEBCACHESIM,
  ORACLE_GENERAL,
  TWITTER,
  CACHELIB,
  JSON,
  LOGFMT,
  BLKPARSE,
  PERF,
  BIOSNOOP,
  FIO,
  ACCESS_LOG,
  SQUID,
  REDIS,
  MEMCACHED,
  IBM_COS,
  SYSTOR,
  META_CDN,
  TECTONIC,
  CLOUDPHYSICS_CACHEMON;

  /** Returns the format's name, as the tool spells it. */
  @Override
  public String toString() {
    return Names.of(this);
  }
}
