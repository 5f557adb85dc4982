/**
 * What a candidate of the default policy is, the fixed rules among them, and the table of all their
 * decisions. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.adaptive.candidate;

import org.jspecify.annotations.NullMarked;
