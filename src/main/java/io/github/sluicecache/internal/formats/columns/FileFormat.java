package io.github.sluicecache.internal.formats.columns;

import io.github.sluicecache.internal.formats.values.OperationWords;
import io.github.sluicecache.internal.text.Names;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The trace formats. Each is a preset of the one {@link ColumnMapping}: the header that its files
 * would have, whose names say what each column is for and in which unit, and the meaning of its
 * operations.
 */
@SuppressWarnings("ImmutableEnumChecker")
public enum FileFormat {
  KEYS(Kind.POSITIONAL, "key", OperationWords.NONE),
  CSV(Kind.HEADED, "", OperationWords.ANY),
  MSR(
      Kind.POSITIONAL,
      "time_100ns host disk op offset_bytes size_bytes latency",
      OperationWords.COMMON),
  SPC(Kind.POSITIONAL, "unit sector size_bytes op time_s ...", OperationWords.COMMON),
  FIU(
      Kind.POSITIONAL,
      "time_ns pid process... sector sectors op major minor hash",
      OperationWords.COMMON),
  DISKSIM(
      Kind.POSITIONAL, "time_ms device sector sectors op", OperationWords.parse("0=write,1=read")),
  CLOUDPHYSICS(Kind.POSITIONAL, "version time_s op size_bytes sector", OperationWords.SCSI),
  ALIBABA(Kind.POSITIONAL, "device op offset_bytes size_bytes time_us", OperationWords.BLOCK),
  TENCENT(
      Kind.POSITIONAL, "time_s sector sectors op volume", OperationWords.parse("0=read,1=write")),
  ARC(Kind.POSITIONAL, "key count=op_count unused number", OperationWords.NONE),
  WEBCACHESIM(Kind.POSITIONAL, "time_s id size_bytes ...", OperationWords.NONE),
  ORACLE_GENERAL(Kind.BINARY, "", OperationWords.NONE),
  TWITTER(
      Kind.POSITIONAL, "time_s key... key_size value_size client op ttl", OperationWords.COMMON),
  CACHELIB(Kind.HEADED, "key op size", OperationWords.COMMON),
  JSON(Kind.RECORDS, "", OperationWords.ANY),
  LOGFMT(Kind.RECORDS, "", OperationWords.ANY),
  BLKPARSE(Kind.LOG, "device time_s op sector sectors", OperationWords.BLOCK),
  PERF(Kind.LOG, "time_s device op sector sectors", OperationWords.BLOCK),
  BIOSNOOP(Kind.LOG, "time_s disk op sector size_bytes", OperationWords.BLOCK),
  FIO(Kind.LOG, "time_us file action offset_bytes size_bytes", OperationWords.BLOCK),
  ACCESS_LOG(Kind.LOG, "host time method url status size_bytes", OperationWords.ANY_OR_SKIP),
  SQUID(Kind.LOG, "time_s status size_bytes method url", OperationWords.ANY_OR_SKIP),
  REDIS(Kind.LOG, "time_s command key", OperationWords.ANY_OR_SKIP),
  MEMCACHED(Kind.LOG, "time_s type key size_bytes", OperationWords.ANY),
  IBM_COS(Kind.LOG, "time_ms method object size_bytes range_start range_end", OperationWords.ANY),
  /** A request that had no response has no type. */
  SYSTOR(
      Kind.HEADED,
      "Timestamp=time_s Response IOType LUN Offset=offset_bytes Size=size_bytes",
      OperationWords.COMMON.then(OperationWords.parse("=skip"))),
  META_CDN(
      Kind.HEADED,
      "timestamp=time_ms cacheKey OpType=kind objectSize responseSize",
      OperationWords.NONE),
  TECTONIC(
      Kind.HEADED,
      "op_time block_id=device io_size io_offset op_name",
      OperationWords.parse("getChunkData.*=read,putChunk.*=write")),
  CLOUDPHYSICS_CACHEMON(
      Kind.HEADED, "timestamp=time_us lbn len=sectors cmd ver", OperationWords.SCSI_DECIMAL),
  IOSNOOP(Kind.LOG, "time_s op device block=sector size_bytes", OperationWords.BLOCK),
  S3(
      Kind.LOG,
      "bucket=host time operation key status bytes_sent object_size",
      OperationWords.ANY_OR_SKIP),
  W3C(
      Kind.RECORDS,
      "cs-method=method cs-uri-stem=url cs-uri=uri cs-uri-query=query sc-status=status"
          + " sc-bytes=size_bytes x-host-header=vhost cs(Host)=httphost cs-host=httphost",
      OperationWords.ANY_OR_SKIP);

  /** How a file's columns are known. */
  public enum Kind {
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

  public final Kind kind;
  final OperationWords ops;
  private final List<String> columns;

  FileFormat(Kind kind, String columns, OperationWords ops) {
    this.kind = kind;
    this.columns = columns.isEmpty() ? List.of() : List.of(columns.split(" ", -1));
    this.ops = ops;
  }

  /**
   * Returns the names of the columns, or for a format with a header, of those that it must have.
   */
  public List<String> names() {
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
  public int stretchy() {
    return IntStream.range(0, columns.size())
        .filter(i -> columns.get(i).endsWith(MORE))
        .findFirst()
        .orElse(-1);
  }

  /**
   * Returns whether the sizes include the headers of a response, which differ from one to the next.
   */
  public boolean countsHeaders() {
    return this == SQUID || this == W3C;
  }

  /**
   * Returns whether times may count from any moment, so that their size says nothing of their unit.
   */
  boolean countsFromStart() {
    return (kind == Kind.LOG && this != IBM_COS) || this == FIU || this == DISKSIM || this == SPC;
  }

  public static Stream<FileFormat> of(Kind kind) {
    return Stream.of(values()).filter(format -> format.kind == kind);
  }

  @Override
  public String toString() {
    return Names.of(this);
  }
}
