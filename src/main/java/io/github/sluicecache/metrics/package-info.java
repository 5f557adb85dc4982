/**
 * Publishes an admitter's statistics through Micrometer, which the application must depend on
 * itself.
 */
@NullMarked
package io.github.sluicecache.metrics;

import org.jspecify.annotations.NullMarked;
