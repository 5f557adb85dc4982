/**
 * The write budget, and the other settings that can change while running. Internal: it may change
 * in any release.
 */
@NullMarked
package io.github.sluicecache.internal.budget;

import org.jspecify.annotations.NullMarked;
