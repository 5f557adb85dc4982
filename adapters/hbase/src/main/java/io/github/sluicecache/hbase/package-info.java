/** Sluice in the block cache of HBase. */
@NullMarked
package io.github.sluicecache.hbase;

import org.jspecify.annotations.NullMarked;
