package io.github.sluicecache.advice;

import io.github.sluicecache.cost.CostMode;
import io.github.sluicecache.support.Names;
import io.github.sluicecache.support.Units;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The recommended settings, as builder code and as configuration text. */
final class Recipe {
  private final List<String> calls = new ArrayList<>();
  private final List<String> settings = new ArrayList<>();

  Recipe(Study study, Outcome best) {
    Capacity capacity = study.capacity;
    if (capacity.unit() == Capacity.Unit.BYTES) {
      addSize("capacityBytes", "capacity", capacity.value());
    } else {
      add("capacity(" + literal(capacity.value()) + ")", "capacity=" + capacity.value());
    }
    addSize("itemBytes", "item-bytes", study.loaded.meanBytes());
    CostMode mode = study.question.mode();
    if (mode != CostMode.WRITE_BACK) {
      add("costMode(CostMode." + mode + ")", "cost-mode=" + Names.of(mode));
    }
    add(
        "writePenalty(" + best.setting().penalty() + ")",
        "write-penalty=" + best.setting().penalty());

    Drive drive = study.question.drive();
    Units.Rate rate = drive.allowance(study.cacheBytes(1));
    // A rating's share of a day is no round number, and rounding it down is safe.
    long bytes =
        drive.budget() != null
            ? rate.bytes()
            : BigDecimal.valueOf(rate.bytes())
                .round(new MathContext(3, RoundingMode.DOWN))
                .longValue();
    Period period = Period.of(rate.per());
    String budget = Units.exactBytes(bytes) + "/" + period.text();
    Long burst = drive.burst();
    add(
        "writeBudget("
            + literal(bytes)
            + ", "
            + period.code()
            + (burst == null ? "" : ", " + literal(burst))
            + ") // "
            + budget,
        "write-budget=" + budget);
    if (burst != null) {
      settings.add("burst=" + Units.exactBytes(burst));
    }
  }

  private record Period(String code, String text) {
    static Period of(Duration period) {
      long millis = period.toMillis();
      return millis % 86_400_000 == 0
          ? of("Days", "day", millis / 86_400_000)
          : millis % 3_600_000 == 0
              ? of("Hours", "h", millis / 3_600_000)
              : millis % 60_000 == 0
                  ? of("Minutes", "min", millis / 60_000)
                  : millis % 1000 == 0
                      ? of("Seconds", "s", millis / 1000)
                      : of("Millis", "ms", millis);
    }

    private static Period of(String method, String unit, long count) {
      return new Period(
          "Duration.of" + method + "(" + literal(count) + ")", (count == 1 ? "" : count) + unit);
    }
  }

  private void addSize(String method, String key, long bytes) {
    String size = Units.exactBytes(bytes);
    add(
        method + "(" + literal(bytes) + ")" + (size.equals(bytes + "B") ? "" : " // " + size),
        key + "=" + size);
  }

  private void add(String call, String setting) {
    calls.add(call);
    settings.add(setting);
  }

  private static String literal(long value) {
    return value < 10_000
        ? Long.toString(value)
        : String.format(Locale.ROOT, "%,d", value).replace(',', '_')
            + (value > Integer.MAX_VALUE ? "L" : "");
  }

  String code() {
    return calls.stream()
        .collect(
            Collectors.joining(
                "\n    .",
                "Admitter<String> admitter = Admitter.builder()\n    .",
                "\n    .build();"));
  }

  String configuration() {
    return String.join("\n", settings);
  }
}
