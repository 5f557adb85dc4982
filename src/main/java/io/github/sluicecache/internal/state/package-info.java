/**
 * The file of saved state, and the atomic writing of any file. Internal: it may change in any
 * release.
 */
@NullMarked
package io.github.sluicecache.internal.state;

import org.jspecify.annotations.NullMarked;
