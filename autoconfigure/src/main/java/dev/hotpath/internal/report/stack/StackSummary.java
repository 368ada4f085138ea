package dev.hotpath.internal.report.stack;

/**
 * What one stack says. A name that is not known is empty.
 *
 * @param location the application's innermost line, as in a stack trace
 * @param call the library method that the time is spent under
 * @param innerCall where that library enters another one, or reaches a method that is often costly
 */
public record StackSummary(Activity activity, String location, String call, String innerCall) {}
