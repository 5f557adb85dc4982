/** Seeded synthetic workloads. Not exported. */
@NullMarked
package io.github.sluicecache.trace.synthetic;

import org.jspecify.annotations.NullMarked;
