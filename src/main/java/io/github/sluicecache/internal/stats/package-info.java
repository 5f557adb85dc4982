/**
 * Counts an admitter's outcomes, and estimates the counts that other decisions would have given.
 * Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.stats;

import org.jspecify.annotations.NullMarked;
