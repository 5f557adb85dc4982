/** From a trace to a recommendation and its report. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.advice;

import org.jspecify.annotations.NullMarked;
