/**
 * The published policies and write filters, each written once for every kind of history. Internal:
 * it may change in any release.
 */
@NullMarked
package io.github.sluicecache.internal.policy;

import org.jspecify.annotations.NullMarked;
