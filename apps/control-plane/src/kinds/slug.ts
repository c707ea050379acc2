import { MAX_SLUG_LENGTH } from '@passgate/contracts';
import { FieldError } from '../catalog/field-error';

/** The plain letters and digits of a name, in lower case, with "-" for whatever lies between. */
export function slugOf(name: string, field = 'slug', maxLength = MAX_SLUG_LENGTH): string {
  const unaccented = name.normalize('NFKD').replace(/\p{Mark}/gu, '');
  const words = unaccented
    .toLowerCase()
    .replaceAll('ß', 'ss')
    .match(/[a-z0-9]+/g);
  if (!words) throw new FieldError(field, 'is required when the name has no Latin letter or digit');
  return words.join('-').slice(0, maxLength).replace(/-$/, '');
}
