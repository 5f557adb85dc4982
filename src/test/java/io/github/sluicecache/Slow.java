package io.github.sluicecache;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/**
 * Marks a test that takes many seconds. {@code .ci/run} runs these, and a plain build skips them.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfEnvironmentVariable(
    named = "SLOW_TESTS",
    matches = "true",
    disabledReason = "it is slow: set SLOW_TESTS=true to run it")
public @interface Slow {}
