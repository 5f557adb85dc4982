/** Small helpers that every other package may use. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.support;

import org.jspecify.annotations.NullMarked;
