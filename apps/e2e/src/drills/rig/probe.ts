import type { ServiceProcess } from '@passgate/testing';
import { request } from 'undici';

/** What the manifests allow each probe. */
const TIMEOUTS_MS = { '/readyz': 3000, '/healthz': 5000 };

/** Whether the probe passes, asked as the kubelet asks it. */
export async function probe(
  { opsUrl }: Pick<ServiceProcess, 'opsUrl'>,
  path: keyof typeof TIMEOUTS_MS,
): Promise<boolean> {
  try {
    const signal = AbortSignal.timeout(TIMEOUTS_MS[path]);
    const { statusCode, body } = await request(opsUrl + path, { signal });
    await body.dump();
    return statusCode === 200;
  } catch {
    return false;
  }
}
