/** Reads trace files in every format, however they were saved. Not exported. */
@NullMarked
package io.github.sluicecache.trace.io;

import org.jspecify.annotations.NullMarked;
