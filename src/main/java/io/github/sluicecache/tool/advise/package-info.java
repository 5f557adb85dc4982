/** Tries settings on a trace, and recommends one. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.tool.advise;

import org.jspecify.annotations.NullMarked;
