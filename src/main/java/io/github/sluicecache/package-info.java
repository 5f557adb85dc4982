/**
 * Admission control for a cache that may refuse an item. Start at {@link
 * io.github.sluicecache.Admitter#builder()}.
 */
@NullMarked
package io.github.sluicecache;

import org.jspecify.annotations.NullMarked;
