import { headerValue } from '@passgate/contracts';
import type { Credential } from './credential';

export function providerHeaders(
  { vendor, secret }: Credential,
  callerHeaders: readonly string[],
): Record<string, string> {
  const headers: Record<string, string> = {
    'content-type': 'application/json',
    'user-agent': 'passgate',
    ...vendor.defaultHeaders,
  };
  for (const name of vendor.callerHeaders ?? []) {
    const value = headerValue(callerHeaders, name);
    if (value !== undefined) headers[name] = value;
  }
  if (secret === '') return headers;
  if (vendor.keyHeader) headers[vendor.keyHeader] = secret;
  else headers.authorization = `Bearer ${secret}`;
  return headers;
}
