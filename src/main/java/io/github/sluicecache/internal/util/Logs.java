package io.github.sluicecache.internal.util;

import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLogger;
import org.slf4j.spi.SLF4JServiceProvider;

/** Finds loggers without making SLF4J warn a service that has chosen to have no provider. */
public final class Logs {
  private static final boolean PROVIDED = isProvided();

  private Logs() {}

  public static Logger named(String name) {
    return PROVIDED ? LoggerFactory.getLogger(name) : NOPLogger.NOP_LOGGER;
  }

  /** Logs what an operator must hear of, through the JDK's logger if SLF4J has no provider. */
  public static void warn(Class<?> source, String message, @Nullable Throwable cause) {
    warn(source.getName(), message, cause);
  }

  /** The same, for a logger that is given by name. */
  public static void warn(String source, String message, @Nullable Throwable cause) {
    if (PROVIDED) {
      LoggerFactory.getLogger(source).warn(message, cause);
    } else {
      System.getLogger(source).log(System.Logger.Level.WARNING, message, cause);
    }
  }

  private static boolean isProvided() {
    try {
      return System.getProperty("slf4j.provider") != null
          || ServiceLoader.load(SLF4JServiceProvider.class, LoggerFactory.class.getClassLoader())
              .stream()
              .findAny()
              .isPresent();
    } catch (LinkageError | ServiceConfigurationError e) {
      // SLF4J 1.7 has no provider interface, and a broken provider is for SLF4J to report.
      return true;
    }
  }
}
