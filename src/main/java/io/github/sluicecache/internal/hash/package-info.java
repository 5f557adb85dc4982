/**
 * Turns keys into 64 bits, and samples keys by their hash. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.hash;

import org.jspecify.annotations.NullMarked;
