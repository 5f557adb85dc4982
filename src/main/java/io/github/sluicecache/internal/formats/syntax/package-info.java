/** Cuts a line into fields, for each kind of text file. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.internal.formats.syntax;

import org.jspecify.annotations.NullMarked;
