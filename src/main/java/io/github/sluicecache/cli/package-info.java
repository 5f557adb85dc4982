/** The command-line tool. Not exported. */
@NullMarked
package io.github.sluicecache.cli;

import org.jspecify.annotations.NullMarked;
