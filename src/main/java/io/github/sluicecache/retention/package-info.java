/**
 * DARE (Shukla and Abouzeid): how long each write should ask the flash to keep its data, given that
 * a longer retention wears the cells more.
 */
@NullMarked
package io.github.sluicecache.retention;

import org.jspecify.annotations.NullMarked;
