/**
 * The best that any cache could do on a trace, and the classic offline baselines.
 *
 * <p>A solve runs on the calling thread. Interrupting that thread ends it with a {@link
 * java.util.concurrent.CancellationException}.
 */
@NullMarked
package io.github.sluicecache.oracle;

import org.jspecify.annotations.NullMarked;
