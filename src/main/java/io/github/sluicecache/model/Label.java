package io.github.sluicecache.model;

/**
 * An access, and what the optimum did with it.
 *
 * @param index the access's position in its trace or window
 * @param features what was known at the time
 * @param hit whether the optimum had the item cached already
 * @param hold whether the optimum kept the item cached until its next access
 */
public record Label(int index, Features features, boolean hit, boolean hold) {}
