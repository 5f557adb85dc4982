/**
 * Turns a file's bytes into lines, whatever its compression and encoding. Internal: it may change
 * in any release.
 */
@NullMarked
package io.github.sluicecache.internal.formats.input;

import org.jspecify.annotations.NullMarked;
