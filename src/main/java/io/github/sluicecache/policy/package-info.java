/**
 * The admission policies and write filters, each written once for every kind of history. Not
 * exported.
 */
@NullMarked
package io.github.sluicecache.policy;

import org.jspecify.annotations.NullMarked;
