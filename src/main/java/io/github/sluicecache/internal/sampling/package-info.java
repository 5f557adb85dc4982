/**
 * Plays a sample of the keys on miniature copies of the real cache, to see what other decisions
 * would give. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.sampling;

import org.jspecify.annotations.NullMarked;
