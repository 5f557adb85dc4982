/** What an admitter remembers about keys, in fixed memory. Not exported. */
@NullMarked
package io.github.sluicecache.history;

import org.jspecify.annotations.NullMarked;
