/** What the adapters share. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.host;

import org.jspecify.annotations.NullMarked;
