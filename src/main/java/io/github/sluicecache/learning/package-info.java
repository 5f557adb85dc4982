/** Records live traffic, labels it with the oracle's decisions, and trains models on the labels. */
@NullMarked
package io.github.sluicecache.learning;

import org.jspecify.annotations.NullMarked;
