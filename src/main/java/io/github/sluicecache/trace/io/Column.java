package io.github.sluicecache.trace.io;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The columns that are found by name in a header, each with its usual names, best first. */
public enum Column {
  KEY("key cachekey objectkey anonymizedkey objectid objid id object item url block"),
  OP("op operation optype command cmd method type rw"),
  SIZE("size bytes valuesize valuebytes objectsize objsize sizebytes length"),
  TIME("time timestamp optime ts datetime seconds date"),
  COUNT("opcount"),
  KEY_SIZE("keysize keybytes");

  private final String names;

  Column(String names) {
    this.names = names;
  }

  /** Returns this column's place in a header, or -1. */
  int find(List<String> header, Map<Column, String> chosen) {
    List<String> plain = header.stream().map(Column::plain).toList();
    String own = chosen.get(this);
    return (own == null ? Stream.of(names.split(" ", -1)) : Stream.of(plain(own)))
        .mapToInt(plain::indexOf)
        .filter(index -> index >= 0)
        .findFirst()
        .orElse(-1);
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[\\s_#-]", "");
  }
}
