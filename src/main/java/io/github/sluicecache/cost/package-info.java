/** The one cost model that policies, the simulator and the oracle score with. */
@NullMarked
package io.github.sluicecache.cost;

import org.jspecify.annotations.NullMarked;
