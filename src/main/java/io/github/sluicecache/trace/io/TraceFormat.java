package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;

/** The trace formats, with the fields that a row of each must have. */
public enum TraceFormat {
  KEYS(1),
  CSV(1),
  MSR(7),
  SPC(5),
  FIU(9),
  DISKSIM(5),
  CLOUDPHYSICS(5),
  ALIBABA(5),
  TENCENT(5),
  ARC(4),
  WEBCACHESIM(3),
  ORACLE_GENERAL(0),
  TWITTER(7),
  CACHELIB(3);

  final int fields;

  TraceFormat(int fields) {
    this.fields = fields;
  }

  boolean hasNamedColumns() {
    return this == CSV || this == CACHELIB;
  }

  /**
   * Returns whether a row may have extra fields: optional ones, or a name with separators in it.
   */
  boolean allowsMoreFields() {
    return this == SPC || this == WEBCACHESIM || this == FIU || this == TWITTER;
  }

  @Override
  public String toString() {
    return Names.of(this);
  }
}
