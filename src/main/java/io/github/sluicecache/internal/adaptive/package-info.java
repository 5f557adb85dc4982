/**
 * The default policy, and the sample of keys that it and the estimated statistics come from. Start
 * at {@code AdaptivePolicy}. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.adaptive;

import org.jspecify.annotations.NullMarked;
