/** The HTML report. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.tool.report;

import org.jspecify.annotations.NullMarked;
