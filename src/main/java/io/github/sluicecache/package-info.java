/**
 * Admission control for an SSD, NVM or disk cache. A cache that stores every miss wears its device
 * with items that are never read again. An {@link io.github.sluicecache.Admitter} tells it which
 * ones to skip.
 *
 * <pre>{@code
 * Admitter<String> admitter = Admitter.builder()
 *     .maxHitLoss(0.005) // stay within half a point of the hit ratio of admitting everything
 *     .capacity(1_000_000)
 *     .build();
 * Map<String, byte[]> cache = new HashMap<>(); // stands for your cache, which evicts
 *
 * byte[] value = cache.get("a");
 * if (value != null) {
 *   admitter.shouldKeep("a", false); // hits must be reported too
 * } else {
 *   value = new byte[4096]; // your slow read
 *   if (admitter.shouldInsert("a", false)) {
 *     cache.put("a", value);
 *   }
 * }
 * }</pre>
 *
 * <p>Your cache keeps its data and its own eviction. Any write may be refused, so it cannot be the
 * only home of a value.
 *
 * <ul>
 *   <li>{@link io.github.sluicecache.AdmitterBuilder} has the settings.
 *   <li>{@link io.github.sluicecache.AdmitterControl} has statistics, shadow mode and saved state.
 *   <li>{@link io.github.sluicecache.cache.AdmittingCache} makes the calls for you, and handles
 *       races and a failing disk.
 * </ul>
 *
 * <p>In every package, a null argument throws {@link java.lang.NullPointerException} unless it is
 * marked nullable. Packages under {@code internal} and {@code tool} may change in any release.
 */
@NullMarked
package io.github.sluicecache;

import org.jspecify.annotations.NullMarked;
