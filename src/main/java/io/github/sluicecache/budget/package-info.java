/** The token bucket, and what a write costs. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.budget;

import org.jspecify.annotations.NullMarked;
