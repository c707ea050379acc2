/** The guard refused a URL. The message suits any caller; `reason` is for whoever configured it. */
export class BlockedUrlError extends Error {
  override readonly name = 'BlockedUrlError';

  constructor(readonly reason: string) {
    super('Upstream URL blocked by SSRF guard.');
  }
}
