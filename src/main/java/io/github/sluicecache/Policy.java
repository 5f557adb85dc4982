package io.github.sluicecache;

import io.github.sluicecache.internal.adaptive.AdaptivePolicy;
import io.github.sluicecache.internal.policy.AlwaysAdmit;
import io.github.sluicecache.internal.policy.Anx;
import io.github.sluicecache.internal.policy.Fomo;
import io.github.sluicecache.internal.policy.Larc;
import io.github.sluicecache.internal.policy.Marc;
import io.github.sluicecache.internal.policy.ModelPolicy;
import io.github.sluicecache.internal.policy.PolicyContext;
import io.github.sluicecache.internal.policy.RejectFirst;
import io.github.sluicecache.internal.policy.RunningPolicy;
import io.github.sluicecache.internal.util.Require;
import io.github.sluicecache.model.AdmissionModel;
import java.util.function.Function;

/** A rule for which misses deserve a write. Immutable, so one can serve many admitters. */
public final class Policy {
  private static final String ADAPTIVE = "adaptive";

  private final String name;
  private final String description;
  private final Function<PolicyContext, RunningPolicy> factory;

  private Policy(String name, Function<PolicyContext, RunningPolicy> factory) {
    this(name, name, factory);
  }

  private Policy(String name, String description, Function<PolicyContext, RunningPolicy> factory) {
    this.name = name;
    this.description = description;
    this.factory = factory;
  }

  /**
   * {@return the default policy} It tries several rules on a sample of the keys, and follows the
   * one that best serves the floor, the penalty and the budget.
   */
  public static Policy adaptive() {
    return new Policy(ADAPTIVE, AdaptivePolicy::new);
  }

  /** {@return FOMO, which filters unless recent misses show more reuse than the cache does} */
  public static Policy fomo() {
    return new Policy("fomo", Fomo::new);
  }

  /** {@return ANX, which refuses at random, and more often while inserting looks futile} */
  public static Policy anx() {
    return new Policy("anx", Anx::new);
  }

  /** {@return LARC, which admits a repeated miss within a window that follows the hit ratio} */
  public static Policy larc() {
    return new Policy("larc", Larc::new);
  }

  /** {@return mARC, which filters like LARC except while the hit ratio is moving} */
  public static Policy marc() {
    return new Policy("marc", Marc::new);
  }

  /** {@return the policy that admits a key on its second recent miss} */
  public static Policy rejectFirst() {
    return new Policy("reject-first", RejectFirst::new);
  }

  /** {@return the policy that admits every miss} */
  public static Policy always() {
    return new Policy("always", context -> new AlwaysAdmit());
  }

  /**
   * {@return the policy that admits what a trained model expects the optimum to hold}
   *
   * @param model a model trained at about the same capacity and write penalty
   */
  public static Policy learned(AdmissionModel model) {
    Require.present("model", model);
    return new Policy(
        "learned", "learned with " + model, context -> new ModelPolicy(context, model));
  }

  boolean isAdaptive() {
    return name.equals(ADAPTIVE);
  }

  void requireAdaptive(String setting) {
    if (!isAdaptive()) {
      throw new IllegalStateException(
          setting + " needs the adaptive policy, because " + name + " follows a fixed rule");
    }
  }

  /** Returns what tells this policy from any other. */
  String description() {
    return description;
  }

  RunningPolicy start(PolicyContext context) {
    return factory.apply(context);
  }

  /** {@return the policy's name, as the tool spells it} */
  @Override
  public String toString() {
    return name;
  }
}
