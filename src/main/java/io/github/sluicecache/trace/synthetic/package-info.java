/** Seeded synthetic workloads. New code should use {@code capture.TraceFiles.synthetic}. */
@NullMarked
package io.github.sluicecache.trace.synthetic;

import org.jspecify.annotations.NullMarked;
