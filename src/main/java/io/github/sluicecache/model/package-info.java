/** A small admission model, fitted to the oracle's decisions. */
@NullMarked
package io.github.sluicecache.model;

import org.jspecify.annotations.NullMarked;
