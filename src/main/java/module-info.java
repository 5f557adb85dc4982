/** Admission control for SSD, NVM and disk caches, and the offline optimum to measure it by. */
@org.jspecify.annotations.NullMarked
module io.github.sluicecache {
  requires de.siegmar.fastcsv;
  requires it.unimi.dsi.fastutil;
  requires org.jctools.core.jdk11;
  requires org.slf4j;
  requires static org.jspecify;

  // Adapters
  requires static cache.api;
  requires static com.github.benmanes.caffeine;
  requires static ehcache;
  requires static micrometer.core;
  requires static rocksdbjni;

  // The tool
  requires static com.fasterxml.jackson.core;
  requires static com.github.luben.zstd_jni;
  requires static info.picocli;
  requires static me.tongfei.progressbar;
  requires static org.apache.commons.compress;
  requires static org.apache.commons.io;
  requires static org.tukaani.xz;

  exports io.github.sluicecache;
  exports io.github.sluicecache.cache;
  exports io.github.sluicecache.capture;
  exports io.github.sluicecache.cost;
  exports io.github.sluicecache.learning;
  exports io.github.sluicecache.metrics;
  exports io.github.sluicecache.model;
  exports io.github.sluicecache.oracle;
  exports io.github.sluicecache.retention;
  exports io.github.sluicecache.simulator;
  exports io.github.sluicecache.trace;
}
