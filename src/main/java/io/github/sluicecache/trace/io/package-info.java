/**
 * Reads trace files in every format, however they were saved. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.sluicecache.trace.io;

import org.jspecify.annotations.NullMarked;
