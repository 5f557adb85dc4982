/** Turns the oracle's schedules into labels. */
@NullMarked
package io.github.sluicecache.internal.labeling;

import org.jspecify.annotations.NullMarked;
