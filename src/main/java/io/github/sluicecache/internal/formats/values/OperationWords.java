package io.github.sluicecache.internal.formats.values;

import io.github.sluicecache.internal.formats.input.BadRowException;
import io.github.sluicecache.trace.Operation;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the words in a column of operations mean. Letter case means nothing. */
public record OperationWords(
    Map<String, Meaning> words, boolean takesBlockFlags, boolean skipsOthers) {
  /** An operation, or a row to leave out. */
  public enum Meaning {
    READ(Operation.READ),
    WRITE(Operation.WRITE),
    DELETE(Operation.DELETE),
    SKIP(null);

    public final @Nullable Operation operation;

    Meaning(@Nullable Operation operation) {
      this.operation = operation;
    }
  }

  /**
   * The kernel's flags: a flush, a read, write, discard or none, and then such as sync or ahead.
   */
  private static final Pattern BLOCK_FLAGS = Pattern.compile("f?([rwdn]|f)[efasmbu]{0,5}");

  public static final OperationWords NONE = new OperationWords(Map.of(), false, false);

  public static final OperationWords COMMON =
      NONE.with(Meaning.READ, "r read get gets get_lease")
          .with(
              Meaning.WRITE,
              "w write set set_lease put add replace cas append prepend incr decr insert update")
          .with(Meaning.DELETE, "delete del remove");

  private static final OperationWords REDIS =
      NONE.with(
              Meaning.READ,
              "get mget getex getrange getbit strlen hget hmget hgetall hkeys hvals hlen hexists"
                  + " lrange lindex llen smembers sismember smismember scard srandmember zrange"
                  + " zrangebyscore zrevrange zrevrangebyscore zscore zrank zrevrank zcard zcount"
                  + " xrange xrevrange json.get")
          .with(
              Meaning.WRITE,
              "set setex psetex setnx mset msetnx getset append setrange setbit incr incrby"
                  + " incrbyfloat decr decrby hset hmset hsetnx hdel hincrby hincrbyfloat lpush"
                  + " rpush lpop rpop lset lrem ltrim sadd srem spop zadd zincrby zrem xadd"
                  + " json.set")
          .with(Meaning.DELETE, "del unlink getdel json.del")
          .with(
              Meaning.SKIP,
              "ping info select auth exists type ttl pttl expire pexpire multi exec scan");

  /** Parts of an upload, and requests about buckets or metadata, move no whole object. */
  private static final OperationWords S3 =
      NONE.with(Meaning.READ, "rest.get.object website.get.object rest.copy.object_get getobject")
          .with(
              Meaning.WRITE,
              "rest.put.object rest.post.object rest.copy.object rest.post.upload copy putobject")
          .with(
              Meaning.DELETE,
              "rest.delete.object batch.delete.object s3.expire.object deleteobject")
          .with(Meaning.SKIP, "rest.* website.* batch.* s3.* headobject");

  /** Every word of every format. A cache stores no answer to the methods that are skipped. */
  public static final OperationWords ANY =
      COMMON
          .then(REDIS)
          .then(S3)
          .with(Meaning.READ, "item_get")
          .with(Meaning.WRITE, "item_store")
          .with(Meaning.DELETE, "deleted trim discard unmap purge patch")
          .with(Meaning.SKIP, "head post options connect trace flush sync");

  public static final OperationWords BLOCK = new OperationWords(ANY.words, true, false);

  /** For a server's log, in which a client may have sent any word. */
  public static final OperationWords ANY_OR_SKIP = new OperationWords(ANY.words, false, true);

  public static final OperationWords SCSI =
      NONE.with(Meaning.READ, "08 28 a8 88 0x08 0x28 0xa8 0x88")
          .with(Meaning.WRITE, "0a 2a aa 8a 0x0a 0x2a 0xaa 0x8a");
  public static final OperationWords SCSI_DECIMAL =
      NONE.with(Meaning.READ, "8 40 168 136").with(Meaning.WRITE, "10 42 170 138");

  /** Parses a list such as {@code 0=read,1=write,HEAD=skip}. */
  public static OperationWords parse(String list) {
    OperationWords ops = NONE;
    for (String pair : list.split(",", -1)) {
      int sign = pair.lastIndexOf('=');
      String name = pair.substring(sign + 1).strip().toLowerCase(Locale.ROOT);
      Meaning meaning = name.equals("skip") ? Meaning.SKIP : COMMON.words.get(name);
      if (sign < 0 || meaning == null) {
        throw new IllegalArgumentException(
            BadRowException.quote(pair)
                + " is not WORD=read, WORD=write, WORD=delete or WORD=skip");
      }
      ops =
          ops.then(
              new OperationWords(
                  Map.of(pair.substring(0, sign).strip().toLowerCase(Locale.ROOT), meaning),
                  false,
                  false));
    }
    return ops;
  }

  OperationWords with(Meaning meaning, String spaced) {
    return then(
        new OperationWords(
            Stream.of(spaced.split(" ", -1))
                .collect(Collectors.toMap(word -> word, word -> meaning)),
            false,
            false));
  }

  /** Returns these words, overruled by others. */
  public OperationWords then(OperationWords others) {
    var merged = new HashMap<>(words);
    merged.putAll(others.words);
    return new OperationWords(merged, takesBlockFlags || others.takesBlockFlags, skipsOthers);
  }

  public boolean knows(String text) {
    Meaning meaning = words.get(text.toLowerCase(Locale.ROOT));
    // Some words of commands are as likely to be the name of a column.
    return meaning != null && !text.equalsIgnoreCase("type");
  }

  public Meaning meaning(String text) throws BadRowException {
    String word = text.toLowerCase(Locale.ROOT);
    int dot = word.indexOf('.');
    Meaning known =
        words.getOrDefault(word, dot < 0 ? null : words.get(word.substring(0, dot) + ".*"));
    if (known != null) {
      return known;
    }
    Matcher flags = BLOCK_FLAGS.matcher(word);
    if (takesBlockFlags && flags.matches()) {
      return switch (flags.group(1)) {
        case "r" -> Meaning.READ;
        case "w" -> Meaning.WRITE;
        case "d" -> Meaning.DELETE;
        default -> Meaning.SKIP;
      };
    } else if (skipsOthers) {
      return Meaning.SKIP;
    }
    throw new BadRowException(
        "unknown operation "
            + BadRowException.quote(text)
            + ": say what it means, as in --ops 0=read,1=write,HEAD=skip, or pass --op-column"
            + " none");
  }
}
