/** What JavaScript itself throws at a programming mistake. */
const DEFECTS = [TypeError, RangeError, ReferenceError, SyntaxError];

/** The message alone, which names the cause. A defect of ours gets its stack, for the report. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (DEFECTS.some((defect) => error instanceof defect)) return error.stack ?? error.message;
  // Node reports a host with several addresses as one failure for each, and no message.
  if (error instanceof AggregateError && !error.message) return describeFailure(error.errors[0]);
  return error.message;
}
