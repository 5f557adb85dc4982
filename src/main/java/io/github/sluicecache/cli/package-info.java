/** The command-line tool. Internal: it may change in any release. */
@NullMarked
package io.github.sluicecache.cli;

import org.jspecify.annotations.NullMarked;
