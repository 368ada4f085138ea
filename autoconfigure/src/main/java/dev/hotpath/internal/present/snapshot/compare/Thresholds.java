package dev.hotpath.internal.present.snapshot.compare;

/**
 * When a change counts.
 *
 * @param thresholdPercent a figure must move by more than this share of its base
 * @param minCalls both sides need this many calls
 * @param significance tells a change from noise
 */
record Thresholds(double thresholdPercent, long minCalls, Significance significance) {}
