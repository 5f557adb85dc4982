package io.github.sluicecache.internal.formats.input;

/**
 * One line of a file.
 *
 * @param number counted from 1
 */
public record Line(String text, long number) {}
