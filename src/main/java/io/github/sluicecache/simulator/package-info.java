/** Plays traces through the public admitter over a model of a cache. */
@NullMarked
package io.github.sluicecache.simulator;

import org.jspecify.annotations.NullMarked;
