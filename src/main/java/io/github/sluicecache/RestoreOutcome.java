package io.github.sluicecache;

/**
 * What came of {@link AdmitterBuilder#restoreFrom}. From {@link #TRUNCATED} on, each is a cold
 * start with an empty write budget, since what had been spent is unknown, and was logged as a
 * warning.
 */
public enum RestoreOutcome {
  /** No file was named. */
  NOT_REQUESTED,
  /**
   * The file fits this admitter, and was restored. With a floor, the policy still learns afresh if
   * the file is a checkpoint.
   */
  RESTORED,
  /**
   * The file is of another capacity or policy, and gave its budget's balance and what else fitted.
   */
  PARTLY_RESTORED,
  /** There was no file, so this is a first start, with a full budget. */
  MISSING,
  /** The file ends too soon. */
  TRUNCATED,
  /** The file fails its checksum, or makes no sense. */
  DAMAGED,
  /** The file is not an admitter's saved state. */
  FOREIGN,
  /** The file needs a later release. */
  NEWER,
  /** The file could not be read. */
  UNREADABLE
}
