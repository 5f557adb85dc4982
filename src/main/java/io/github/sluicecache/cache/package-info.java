/**
 * Wraps an existing cache, so that the admitter is called for you and a refusal never leaves a
 * stale value. Use {@link io.github.sluicecache.cache.AdmittingCache} for one tier, {@link
 * io.github.sluicecache.cache.TieredCache} for RAM above a disk, and {@link
 * io.github.sluicecache.cache.LowerTier} beneath a RAM cache of your own.
 */
@NullMarked
package io.github.sluicecache.cache;

import org.jspecify.annotations.NullMarked;
