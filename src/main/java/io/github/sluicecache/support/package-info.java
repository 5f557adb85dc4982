/** Small helpers that every other package may use. Not exported. */
@NullMarked
package io.github.sluicecache.support;

import org.jspecify.annotations.NullMarked;
