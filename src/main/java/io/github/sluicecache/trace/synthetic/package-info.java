/** Seeded synthetic workloads. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.trace.synthetic;

import org.jspecify.annotations.NullMarked;
