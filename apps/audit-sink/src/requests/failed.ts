/** What makes a row of `request_logs` an error. A stream can break after its 200. */
export const FAILED = '(status >= 400 OR error IS NOT NULL)';
