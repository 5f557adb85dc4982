package io.github.sluicecache.trace.io;

import io.github.sluicecache.support.Names;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The trace formats. Each is a preset of the one {@link Mapping}: the header that its files would
 * have, whose names say what each column is for and in which unit, and the meaning of its
 * operations.
 */
@SuppressWarnings("ImmutableEnumChecker")
public enum TraceFormat {
  KEYS(Kind.POSITIONAL, "key", Ops.NONE),
  CSV(Kind.HEADED, "", Ops.ANY),
  MSR(Kind.POSITIONAL, "time_100ns host disk op offset_bytes size_bytes latency", Ops.COMMON),
  SPC(Kind.POSITIONAL, "unit sector size_bytes op time_s ...", Ops.COMMON),
  FIU(Kind.POSITIONAL, "time_ns pid process... sector sectors op major minor hash", Ops.COMMON),
  DISKSIM(Kind.POSITIONAL, "time_ms device sector sectors op", Ops.parse("0=write,1=read")),
  CLOUDPHYSICS(Kind.POSITIONAL, "version time_s op size_bytes sector", Ops.SCSI),
  ALIBABA(Kind.POSITIONAL, "device op offset_bytes size_bytes time_us", Ops.BLOCK),
  TENCENT(Kind.POSITIONAL, "time_s sector sectors op volume", Ops.parse("0=read,1=write")),
  ARC(Kind.POSITIONAL, "key count=op_count unused number", Ops.NONE),
  WEBCACHESIM(Kind.POSITIONAL, "time_s id size_bytes ...", Ops.NONE),
  ORACLE_GENERAL(Kind.BINARY, "", Ops.NONE),
  TWITTER(Kind.POSITIONAL, "time_s key... key_size value_size client op ttl", Ops.COMMON),
  CACHELIB(Kind.HEADED, "key op size", Ops.COMMON),
  JSON(Kind.RECORDS, "", Ops.ANY),
  LOGFMT(Kind.RECORDS, "", Ops.ANY),
  BLKPARSE(Kind.LOG, "device time_s op sector sectors", Ops.BLOCK),
  PERF(Kind.LOG, "time_s device op sector sectors", Ops.BLOCK),
  BIOSNOOP(Kind.LOG, "time_s disk op sector size_bytes", Ops.BLOCK),
  FIO(Kind.LOG, "time_us file action offset_bytes size_bytes", Ops.BLOCK),
  ACCESS_LOG(Kind.LOG, "host time method url status size_bytes", Ops.HTTP),
  SQUID(Kind.LOG, "time_s status size_bytes method url", Ops.HTTP),
  REDIS(Kind.LOG, "time_s command key", Ops.REDIS),
  MEMCACHED(
      Kind.LOG,
      "time_s type key size_bytes",
      Ops.parse("item_get=read,item_store=write,deleted=delete")),
  IBM_COS(Kind.LOG, "time_ms method object size_bytes", Ops.ANY.then(Ops.parse("copy=write"))),
  /** A request that had no response has no type. */
  SYSTOR(
      Kind.HEADED,
      "Timestamp=time_s Response IOType LUN Offset=offset_bytes Size=size_bytes",
      Ops.COMMON.then(Ops.parse("=skip"))),
  META_CDN(Kind.HEADED, "timestamp=time_ms cacheKey OpType=kind objectSize responseSize", Ops.NONE),
  TECTONIC(
      Kind.HEADED,
      "op_time block_id=device io_size io_offset op_name",
      Ops.parse("getChunkData.*=read,putChunk.*=write")),
  CLOUDPHYSICS_CACHEMON(Kind.HEADED, "timestamp=time_us lbn len=sectors cmd ver", Ops.SCSI_DECIMAL),
  IOSNOOP(Kind.LOG, "time_s op device block=sector size_bytes", Ops.BLOCK),
  S3(Kind.LOG, "bucket=host time operation key status size_bytes", Ops.S3),
  W3C(
      Kind.RECORDS,
      "cs-method=method cs-uri-stem=url cs-uri=uri cs-uri-query=query sc-status=status"
          + " sc-bytes=size_bytes x-host-header=vhost cs(Host)=httphost cs-host=httphost",
      Ops.HTTP);

  /** How a file's columns are known. */
  enum Kind {
    POSITIONAL,
    /**
     * By a header, which must have the preset's names. A name may be given the sense of another.
     */
    HEADED,
    RECORDS,
    LOG,
    BINARY
  }

  private static final String MORE = "...";

  final Kind kind;
  final Ops ops;
  private final List<String> columns;

  TraceFormat(Kind kind, String columns, Ops ops) {
    this.kind = kind;
    this.columns = columns.isEmpty() ? List.of() : List.of(columns.split(" ", -1));
    this.ops = ops;
  }

  /**
   * Returns the names of the columns, or for a format with a header, of those that it must have.
   */
  List<String> names() {
    return columns.stream()
        .filter(name -> !name.equals(MORE))
        .map(name -> name.replace(MORE, "").replaceFirst("=.*", ""))
        .toList();
  }

  /** Returns the name whose sense a cell of a header has in this format. */
  String sense(String cell) {
    return columns.stream()
        .filter(name -> name.contains("=") && Names.plain(name).startsWith(Names.plain(cell) + "="))
        .map(name -> name.substring(name.indexOf('=') + 1))
        .findFirst()
        .orElse(cell);
  }

  /**
   * Returns the column that takes any extra fields, or the number of columns if they follow, or -1.
   */
  int stretchy() {
    return IntStream.range(0, columns.size())
        .filter(i -> columns.get(i).endsWith(MORE))
        .findFirst()
        .orElse(-1);
  }

  /**
   * Returns whether the sizes include the headers of a response, which differ from one to the next.
   */
  boolean countsHeaders() {
    return this == SQUID || this == W3C;
  }

  static Stream<TraceFormat> of(Kind kind) {
    return Stream.of(values()).filter(format -> format.kind == kind);
  }

  @Override
  public String toString() {
    return Names.of(this);
  }
}
