package io.github.sluicecache;

import io.github.sluicecache.internal.history.HistoryFactory;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What an admitter keeps for life, whatever becomes of its capacity.
 *
 * @param fixed the value of each setting that cannot change, by its name, if it has one
 */
record AdmitterConfig(
    Policy policy,
    @Nullable WriteFilter filter,
    HistoryFactory histories,
    LongSupplier ticker,
    long writeOverhead,
    StateKeeper.@Nullable Plan statePlan,
    Map<String, Object> fixed) {}
