/** The entry point of the command-line tool. */
@NullMarked
package io.github.sluicecache.cli;

import org.jspecify.annotations.NullMarked;
