package io.github.sluicecache;

import io.github.sluicecache.internal.history.HistoryFactory;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What an admitter keeps for life, whatever becomes of its capacity. */
record AdmitterConfig(
    Policy policy, @Nullable WriteFilter filter, HistoryFactory histories, LongSupplier ticker) {}
