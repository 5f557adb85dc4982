/**
 * The candidates that learn which accesses are worth a write, from how soon keys return. Internal:
 * it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.adaptive.learner;

import org.jspecify.annotations.NullMarked;
