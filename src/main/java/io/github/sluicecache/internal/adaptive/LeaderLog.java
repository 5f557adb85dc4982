package io.github.sluicecache.internal.adaptive;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;

/** Logs changes of leader at debug level, at most once a second. Not thread-safe. */
final class LeaderLog {
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Logger logger;
  private final LongSupplier ticker;
  private String logged = "";
  private long loggedAt;

  LeaderLog(Logger logger, LongSupplier ticker) {
    this.logger = logger;
    this.ticker = ticker;
  }

  void leaderIs(String leader) {
    if (!leader.equals(logged) && logger.isDebugEnabled()) {
      long now = ticker.getAsLong();
      if (logged.isEmpty() || Math.abs(now - loggedAt) >= QUIET_NANOS) {
        logger.debug("The adaptive policy now follows {}", leader);
        logged = leader;
        loggedAt = now;
      }
    }
  }
}
