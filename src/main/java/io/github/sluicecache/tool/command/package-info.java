/** The tool's commands and their options. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.tool.command;

import org.jspecify.annotations.NullMarked;
