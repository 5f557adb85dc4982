/**
 * Counters, queues and parallel loops that several threads share. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.sluicecache.internal.concurrent;

import org.jspecify.annotations.NullMarked;
