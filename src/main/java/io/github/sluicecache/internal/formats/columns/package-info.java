/**
 * Works out what each column means, from the format, the header and the options. Internal: it may
 * change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.formats.columns;

import org.jspecify.annotations.NullMarked;
