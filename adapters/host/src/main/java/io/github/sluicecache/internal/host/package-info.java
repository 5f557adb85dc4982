/** What the adapters share. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.internal.host;

import org.jspecify.annotations.NullMarked;
