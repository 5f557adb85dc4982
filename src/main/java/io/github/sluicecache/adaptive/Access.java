package io.github.sluicecache.adaptive;

/** One sampled access, on its way from a request thread to the contest. Reused. */
final class Access {
  long hash;
  int accessClass;
  long bytes;
  double now;
  double surcharge;

  void set(long hash, int accessClass, long bytes, double now, double surcharge) {
    this.hash = hash;
    this.accessClass = accessClass;
    this.bytes = bytes;
    this.now = now;
    this.surcharge = surcharge;
  }
}
