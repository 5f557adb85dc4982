/** Tables, CSV and JSON. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.tool.output;

import org.jspecify.annotations.NullMarked;
