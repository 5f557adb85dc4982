/**
 * Argument checks, logging, and small data structures that several packages use. Internal: it may
 * change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.util;

import org.jspecify.annotations.NullMarked;
