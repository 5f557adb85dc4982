/**
 * The default policy, which scores several candidates and follows the best. Start at {@code
 * AdaptivePolicy}. Internal: it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.adaptive;

import org.jspecify.annotations.NullMarked;
