/**
 * The default policy: a contest, its candidates, and a model of the real cache. Internal: it may
 * change in any release.
 */
@NullMarked
package io.github.sluicecache.adaptive;

import org.jspecify.annotations.NullMarked;
