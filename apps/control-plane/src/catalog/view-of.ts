import { fieldsOf } from '@passgate/validation';
import type { Entry, Kind } from './kind';

/** Only what the view's class declares leaves the service, and never the stored secret. */
export function viewOf<Fields extends object, View extends object>(
  kind: Kind<Fields, View>,
  entry: Entry<Fields>,
  generatedSecret?: string,
): View {
  const known: Record<string, unknown> = {
    ...entry,
    ...kind.shown?.(entry),
    ...(kind.secret && { [kind.secret.field]: generatedSecret }),
  };
  const fields = fieldsOf(kind.resource.view).map(({ name }) => [name, known[name]]);
  return Object.fromEntries(fields) as View;
}
