/** Reads trace files and logs from Java, as the tool does. */
@NullMarked
package io.github.sluicecache.capture;

import org.jspecify.annotations.NullMarked;
