/**
 * The flow problems behind the oracle, and their solvers, which know nothing of traces. Internal:
 * it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.flow;

import org.jspecify.annotations.NullMarked;
