import type { Endpoint } from '@passgate/database';
import type { ProjectSettings } from '../projects/projects';

/** Whose guardrails and limits a request comes under, besides its token's. */
export interface Destination {
  project: ProjectSettings;
  endpoint?: Endpoint;
}

export function ownerOf({ project, endpoint }: Destination): Endpoint | ProjectSettings {
  return endpoint ?? project;
}
