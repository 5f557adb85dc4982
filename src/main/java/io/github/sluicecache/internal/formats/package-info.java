/**
 * Reads trace files. Start at {@code TraceFileReader}. The packages below this one, each of which
 * uses only those after it, are {@code detection}, {@code rows}, {@code syntax}, {@code columns},
 * {@code values} and {@code input}. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.formats;

import org.jspecify.annotations.NullMarked;
