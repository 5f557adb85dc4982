/**
 * What an admitter remembers about keys, in fixed memory. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.history;

import org.jspecify.annotations.NullMarked;
