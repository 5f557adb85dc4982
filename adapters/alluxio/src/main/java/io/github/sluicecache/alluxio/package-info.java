/** Sluice in the page cache of Alluxio. */
@NullMarked
package io.github.sluicecache.alluxio;

import org.jspecify.annotations.NullMarked;
