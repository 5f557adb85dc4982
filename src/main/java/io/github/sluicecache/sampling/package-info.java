/**
 * Plays a sample of the keys on miniature copies of the real cache, to see what other decisions
 * would have given. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.sampling;

import org.jspecify.annotations.NullMarked;
