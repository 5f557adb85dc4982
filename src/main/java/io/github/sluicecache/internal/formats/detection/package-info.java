/**
 * Finds a text file's format by trying each on its first lines. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.sluicecache.internal.formats.detection;

import org.jspecify.annotations.NullMarked;
