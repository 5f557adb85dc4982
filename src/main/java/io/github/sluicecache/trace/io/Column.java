package io.github.sluicecache.trace.io;

/** What a column can be for, in {@link ReadOptions#columns}. */
public enum Column {
  KEY,
  OP,
  SIZE,
  TIME,
  COUNT,
  KEY_SIZE,
  OFFSET,
  DEVICE,
  HOST,
  STATUS
}
