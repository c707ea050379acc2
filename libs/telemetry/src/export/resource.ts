import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
  type Resource,
} from '@opentelemetry/resources';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the workspace is the one package
import manifest from '../../../../package.json' with { type: 'json' };

export const SCOPE = { name: manifest.name, version: manifest.version };

const INSTANCE_ID = randomUUID();

/** `OTEL_SERVICE_NAME` and `OTEL_RESOURCE_ATTRIBUTES` have the last word. */
export function resourceOf(processName: string): Resource {
  const own = resourceFromAttributes({
    'service.name': processName === SCOPE.name ? processName : `${SCOPE.name}-${processName}`,
    'service.version': SCOPE.version,
    'service.instance.id': INSTANCE_ID,
    'host.name': hostname(),
  });
  return defaultResource()
    .merge(own)
    .merge(detectResources({ detectors: [envDetector] }));
}
