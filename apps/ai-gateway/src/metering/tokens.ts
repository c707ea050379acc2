export interface Tokens {
  /** Includes the tokens read from and written to the provider's cache. */
  prompt: number;
  /** Includes reasoning. */
  completion: number;
  cacheRead?: number;
  cacheWrite?: number;
  /** The part of `cacheWrite` that is kept for an hour, at a higher rate. */
  cacheWriteHour?: number;
  reasoning?: number;
}

export const NO_TOKENS: Tokens = { prompt: 0, completion: 0 };
