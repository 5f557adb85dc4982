/** Wraps an existing cache so that admission cannot leave a stale value in it. */
@NullMarked
package io.github.sluicecache.cache;

import org.jspecify.annotations.NullMarked;
