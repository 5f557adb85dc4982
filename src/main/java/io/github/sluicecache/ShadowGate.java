package io.github.sluicecache;

import io.github.sluicecache.history.History;
import io.github.sluicecache.policy.Setup;
import org.jspecify.annotations.Nullable;

/**
 * Says yes to everything, and counts what it would have said. A hit on an item that it would have
 * refused is judged and counted as the miss that it would have been.
 */
final class ShadowGate extends Gate {
  private final History refused;

  ShadowGate(Setup setup, Policy policy, @Nullable WriteFilter filter, long seed) {
    super(setup, policy, filter, seed);
    refused = setup.histories().elastic(2 * setup.capacity() + 64);
  }

  @Override
  boolean hit(long hash, boolean write, long bytes) {
    if (refused.get(hash) != History.ABSENT) {
      return miss(hash, write, bytes);
    } else if (!super.hit(hash, write, bytes)) {
      refused.put(hash, 0);
    }
    return true;
  }

  @Override
  boolean miss(long hash, boolean write, long bytes) {
    return remember(hash, super.miss(hash, write, bytes));
  }

  @Override
  boolean settle(long hash, Advice advice, long bytes) {
    return remember(hash, super.settle(hash, advice, bytes));
  }

  private boolean remember(long hash, boolean admitted) {
    if (admitted) {
      refused.remove(hash);
    } else {
      refused.put(hash, 0);
    }
    return true;
  }
}
