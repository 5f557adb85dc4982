package io.github.sluicecache.internal.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.slf4j.event.SubstituteLoggingEvent;

class LeaderLogTest {
  @Test
  void logsChangesAtMostOnceASecond() {
    var lines = new ArrayDeque<SubstituteLoggingEvent>();
    var clock = new AtomicLong();
    var log =
        new LeaderLog(new org.slf4j.helpers.SubstituteLogger("test", lines, false), clock::get);
    for (String leader : List.of("larc", "fomo", "anx", "anx", "anx", "anx", "anx")) {
      log.leaderIs(leader);
      clock.addAndGet(400_000_000);
    }
    assertThat(lines)
        .extracting(line -> line.getLevel() + " " + line.getArgumentArray()[0])
        .containsExactly("DEBUG larc", "DEBUG anx");
  }
}
