import type { Change } from '@passgate/changes';
import type { Severity } from '@passgate/contracts';
import type { Entry, Kind, Setting } from './kind';

const SEVERITY_BY_VERB = {
  created: 'info',
  updated: 'info',
  activated: 'info',
  deactivated: 'warn',
  deleted: 'warn',
} as const satisfies Record<string, Severity>;

export type Verb = keyof typeof SEVERITY_BY_VERB;

/** Switching an object on or off is what people look for, so it names the whole edit. */
export function verbOfEdit(changes: object): Verb {
  if (!('is_active' in changes)) return 'updated';
  return changes.is_active ? 'activated' : 'deactivated';
}

/** The audit entry names the fields that changed, and gives no value: any could be confidential. */
export function changeOf<Fields extends object>(
  kind: Kind<Fields>,
  setting: Setting,
  entry: Entry<Fields>,
  verb: Verb,
  changed?: string[],
): Change {
  const { tag, ...tenant } = kind.belongsTo.effects(setting, entry.id);
  return {
    ...tenant,
    event: `${kind.resource.name}.${verb}`,
    severity: SEVERITY_BY_VERB[verb],
    target: nameOf(kind, entry),
    metadata: { uuid: entry.uuid, changed },
    invalidates: [tag, ...(kind.tags?.(entry) ?? [])],
  };
}

export function nameOf<Fields extends object>({ key }: Kind<Fields>, entry: Fields): string {
  return 'name' in entry ? String(entry.name) : key.map((field) => entry[field]).join(':');
}
