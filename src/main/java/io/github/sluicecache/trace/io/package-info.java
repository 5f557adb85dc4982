/** The trace reader that released programs call. New code should use {@code capture.TraceFiles}. */
@NullMarked
package io.github.sluicecache.trace.io;

import org.jspecify.annotations.NullMarked;
