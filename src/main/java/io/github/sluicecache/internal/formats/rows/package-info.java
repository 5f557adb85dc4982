/** Turns rows of fields into accesses. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.internal.formats.rows;

import org.jspecify.annotations.NullMarked;
