import { readFileSync } from 'node:fs';

function find(file: string, pattern: RegExp): string {
  const value = pattern.exec(readFileSync(`k8s/base/${file}`, 'utf8'))?.[1];
  if (value === undefined) throw new Error(`${file} has nothing like ${String(pattern)}.`);
  return value;
}

/** Past this, Kubernetes kills a replica. */
export const MEMORY_LIMIT_MIB =
  Number(find('service/deployment.yaml', /limits: { memory: (\d+)Gi }/)) * 1024;

/** What the manifests set that bears on faults. */
export const DEPLOYED_VARIABLES = Object.fromEntries(
  ['PASSGATE_STREAM_REPLICAS', 'PASSGATE_DRAIN_SECONDS', 'NODE_OPTIONS'].map((name) => [
    name,
    find('kustomization.yaml', new RegExp(`- ${name}=(.*)`)),
  ]),
);
