/** Names, numbers and sizes as people write them. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.internal.text;

import org.jspecify.annotations.NullMarked;
