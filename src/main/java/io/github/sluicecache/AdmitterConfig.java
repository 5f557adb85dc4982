package io.github.sluicecache;

import io.github.sluicecache.history.Histories;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What an admitter keeps for life, whatever becomes of its capacity. */
record AdmitterConfig(
    Policy policy, @Nullable WriteFilter filter, Histories histories, LongSupplier ticker) {}
