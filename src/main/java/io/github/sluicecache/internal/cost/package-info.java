/** The rules behind the cost models. */
@NullMarked
package io.github.sluicecache.internal.cost;

import org.jspecify.annotations.NullMarked;
