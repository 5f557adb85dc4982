/**
 * The tool's simulated caches, and the table of their results. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.sluicecache.tool.simulation;

import org.jspecify.annotations.NullMarked;
