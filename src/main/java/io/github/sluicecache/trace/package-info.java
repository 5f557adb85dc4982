/** A sequence of accesses, as the simulator and the oracle take it. */
@NullMarked
package io.github.sluicecache.trace;

import org.jspecify.annotations.NullMarked;
