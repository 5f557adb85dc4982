package io.github.sluicecache.internal.formats.syntax;

import io.github.sluicecache.internal.formats.columns.FileFormat;
import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.internal.formats.input.Line;
import io.github.sluicecache.internal.formats.input.Row;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A tool's log, whose events match a pattern with a group for each of its format's columns.
 *
 * @param other the lines that are not events, and no fault
 * @param remark what a user should know of how it is read
 */
public record LogSyntax(Pattern event, Pattern other, String remark) implements LineSyntax {
  private static final String BLKPARSE =
      "\\s*(\\d+,\\d+)\\s+\\d+\\s+\\d+\\s+(\\d+\\.\\d+)\\s+\\d+\\s+";
  private static final String EXTENT = "\\s+(\\d+) \\+ (\\d+)(?:\\s.*)?";
  private static final String TRACEPOINT = ".{0,100}?\\s(\\d+\\.\\d+):\\s+(?:block:)?block_";
  private static final String FIO_ACTION = "(\\S.*?) (read|write|trim) (\\d+) (\\d+)\\s*";
  private static final String FIO_PAUSE = ".* (wait|sync|datasync|sync_file_range) \\d+ \\d+\\s*";
  private static final String FIO_OTHER =
      "fio version \\d iolog\\s*|.* (add|open|close|unlink)\\s*|" + FIO_PAUSE;

  /**
   * A time, a name that may hold spaces, a process, a disk, flags, a sector, bytes and latencies.
   */
  private static final String SNOOPED =
      String.join(
          "",
          "\\s*(\\d+\\.\\d+)\\s+.{0,32}?\\s*\\d+\\s+",
          "(?:(\\S+)\\s+)?([A-Z]+)\\s+(-?\\d+)\\s+(\\d+)",
          "(?:\\s+[RS])?(?:\\s+-?\\d+\\.\\d+){1,2}\\s*");

  /**
   * Optional start and end times, a name, a process, flags, a device, a sector, bytes and a
   * latency.
   */
  private static final String IOSNOOP =
      String.join(
          "",
          "\\s*(?:(\\d+\\.\\d+)\\s+)?.{1,64}?\\s\\d+\\s+",
          "([A-Z]+)\\s+(\\d+,\\d+)\\s+(-?\\d+)\\s+(\\d+)\\s+\\d+\\.\\d+\\s*");

  /**
   * An owner, a bucket, a time, three ids, an operation, a key, a request, its answer and two
   * sizes.
   */
  private static final String S3 =
      String.join(
          "",
          "\\S+ (\\S+) \\[(\\d\\d/\\w{3}/\\d{4}:[^\\]]++)] \\S+ \\S+ \\S+ ",
          "([A-Z0-9]+\\.\\S+) (\\S+) (?:\"[^\"]*+\"|-) (\\d{3}|-) \\S+ (\\d+|-) (\\d+|-)(?: .*)?");

  private static final String SQUID =
      "\\s*(\\d+\\.\\d{3})\\s+-?\\d+ \\S+ [A-Z_]+/(\\d{3}) (\\d+) (\\S+) (\\S+)(?: .*)?";
  private static final String OBJECT_STORE =
      "(\\d+)\\sREST\\.([A-Z]+)\\.OBJECT\\s(\\w+)(?:\\s(\\d+)(?:\\s(\\d+)(?:\\s(\\d+))?)?)?\\s*";

  /** A store that memcached turned down wrote nothing. Older versions log no sizes. */
  private static final String WATCHED =
      String.join(
          "",
          "ts=(\\d+\\.\\d+) gid=\\d+ ",
          "type=(item_get|item_store(?= key=\\S++ status=stored)|deleted) ",
          "key=(\\S++).*?(?: size=(\\d+))?\\s*");

  private static final String WATCHED_OTHER = "ts=\\S+ gid=\\d+ \\S+ .*|skipped=\\d+\\s*";

  /** What a terminal capture has besides its events. */
  private static final String CHATTER =
      "(?i)\\s*(#|\\^C|OK\\s*$|tracing |attaching |possibly lost |lost \\d).*";

  /**
   * The format is {@code %h %l %u %t "%r" %>s %b}, perhaps after a virtual host and before more.
   */
  private static final String REQUEST =
      String.join(
          "",
          "(?:(\\S+:\\d+) )?\\S+ \\S+ .{1,256}? ",
          "\\[(\\d\\d/\\w{3}/\\d{4}:[^\\]]++)] ",
          "\"([^\"\\\\ ]*+) ?([^\"\\\\ ]*+(?:\\\\.[^\"\\\\ ]*+)*+)",
          "[^\"\\\\]*+(?:\\\\.[^\"\\\\]*+)*+\" ",
          "(\\d{3}) (\\d+|-)(?: .*)?");

  private LogSyntax(String event, String other, String remark) {
    this(
        Pattern.compile(event, Pattern.DOTALL),
        Pattern.compile(other + "|" + CHATTER, Pattern.DOTALL),
        remark);
  }

  /** Returns the syntax of a format that is a log, as the first lines have it. */
  public static LineSyntax of(FileFormat format, List<Line> sample) {
    return switch (format) {
      case BLKPARSE ->
          oneEventARequest(
              sample,
              List.of("Q", "D", "C", "I"),
              action ->
                  new LogSyntax(
                      BLKPARSE + action + "\\s+([A-Z]+)(?:\\s+[a-z]+,\\d+,\\d+)?" + EXTENT,
                      ".*",
                      "one " + action + " event a request"));
      case PERF ->
          oneEventARequest(
              sample,
              List.of("bio_queue", "rq_issue", "rq_complete", "rq_insert"),
              name ->
                  new LogSyntax(
                      TRACEPOINT
                          + name
                          + ":\\s+(\\d+,\\d+)\\s+([A-Z]+)(?:\\s+\\d+)?(?:\\s+\\([^)]*\\))?"
                          + EXTENT,
                      ".*",
                      "one block_" + name + " event a request"));
      case BIOSNOOP -> new LogSyntax(SNOOPED, "\\s*TIME.*", "");
      case IOSNOOP -> new LogSyntax(IOSNOOP, ".*COMM\\s+PID.*|Ending tracing.*", "");
      case S3 -> new LogSyntax(S3, "", "");
      case FIO ->
          sample.get(0).text().startsWith("fio version 2")
              ? new LogSyntax("()" + FIO_ACTION, FIO_OTHER, "version 2")
              : new LogSyntax("(\\d+) " + FIO_ACTION, FIO_OTHER, "version 3");
      case ACCESS_LOG -> new LogSyntax(REQUEST, "", "");
      case SQUID ->
          new LogSyntax(SQUID, "", "sizes within 1 KiB of an object's last are taken as the same");
      case IBM_COS -> new LogSyntax(OBJECT_STORE, "", "");
      case MEMCACHED ->
          new LogSyntax(
              WATCHED,
              WATCHED_OTHER,
              "its own lookup before each store or delete counts as a read");
      case REDIS -> new RedisMonitorSyntax();
      default -> throw new IllegalStateException(format + " is not a log");
    };
  }

  /**
   * The kernel reports a request at several stages. This takes the first kind that the capture has.
   */
  private static LogSyntax oneEventARequest(
      List<Line> sample, List<String> stages, Function<String, LogSyntax> syntax) {
    return stages.stream()
        .map(syntax)
        .filter(each -> !each.sample(sample).isEmpty())
        .findFirst()
        .orElseGet(() -> syntax.apply(stages.get(0)));
  }

  @Override
  public void split(Line line, Row row, Rows rows) throws BadRowException {
    String text = line.text();
    Matcher fields = event.matcher(text);
    if (fields.matches()) {
      rows.accept(
          row.set(
              IntStream.rangeClosed(1, fields.groupCount())
                  .mapToObj(i -> Objects.requireNonNullElse(fields.group(i), ""))
                  .toList()));
    } else if (!other.matcher(text).matches()) {
      throw new BadRowException(BadRowException.quote(text) + " is not a line of this format");
    }
  }

  @Override
  public String toString() {
    return remark;
  }
}
