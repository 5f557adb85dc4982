package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.text.Names;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a column can be for, each with its usual names in a header, best first. */
@SuppressWarnings("ImmutableEnumChecker")
public enum ColumnRole {
  KEY(
      "key cachekey objectkey anonymizedkey objectid objid id object item url block requesturi uri"
          + " path filepath filename file hashedpathquery hashedhostpathquery hashids blockids"
          + " blockhashes"),
  OP(
      "op operation optype command cmd method type rw requestmethod httpmethod iotype opcode opname"
          + " rwbs action verb direction iswrite isread"),
  SIZE(
      "size bytes valuesize valuebytes objectsize objsize sizebytes length len iosize requestsize"
          + " responsesize bodybytessent bytessent contentlength nbytes sectors nrsector nsectors"
          + " requestiosize"),
  TIME(
      "time timestamp optime ts datetime seconds date timeiso8601 timelocal eventtime starttime"
          + " relativeunix unixtime epoch msec"),
  COUNT("opcount"),
  /** Where the part of an item that was asked for begins, or the whole range. */
  RANGE("rangestart scrangestart range httprange rangeheader byterange contentrange"),
  RANGE_END("rangeend scrangeend"),
  /** The bytes of an answer, which are the size of a part where the size is that of the whole. */
  SENT("responsesize bodybytessent bytessent"),
  KEY_SIZE("keysize keybytes"),
  OFFSET(
      "offset iooffset byteoffset fileoffset diskoffset startoffset lba lbn startlba sector"
          + " startsector"),
  DEVICE(
      "device deviceid dev disk disknumber diskid volume volumeid vol lun unit asu minor filename"
          + " filepath file path"),
  /** What tells apart disks of the same number, or pages of the same path on different sites. */
  HOST("vhost httphost authority servername host hostname major bucket"),
  /** The part of a URL after its question mark, where a web log gives that apart. */
  QUERY("query querystring uriquery args"),
  /** The answer to a request in a web log. */
  STATUS("status statuscode httpstatus responsestatus responsecode response");

  private final List<String> names;

  ColumnRole(String names) {
    this.names = List.of(names.split(" ", -1));
  }

  /** Returns the places in a header that have one of this column's names, best first. */
  List<Integer> candidates(List<String> header) {
    List<ColumnName> parsed = header.stream().map(ColumnName::of).toList();
    return names.stream()
        .flatMap(
            name -> IntStream.range(0, header.size()).filter(i -> parsed.get(i).is(name)).boxed())
        .distinct()
        .toList();
  }

  /** Returns this column's place in a header, or -1. */
  public int find(List<String> header) {
    return candidates(header).stream().findFirst().orElse(-1);
  }

  /** Returns what a name is most often for. */
  public static Optional<ColumnRole> of(String name) {
    // A status or a query says nothing of whether a file is a trace.
    return Stream.of(values())
        .filter(
            column -> column != STATUS && column != QUERY && column != RANGE && column != RANGE_END)
        .filter(column -> column.find(List.of(name)) == 0)
        .findFirst();
  }

  String flag() {
    return "--" + Names.of(this) + "-column";
  }
}
