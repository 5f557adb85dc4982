/**
 * Parses one field: a number, a time, a unit or an operation. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.sluicecache.internal.formats.values;

import org.jspecify.annotations.NullMarked;
