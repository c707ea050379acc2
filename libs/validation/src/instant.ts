import type { FieldType } from './field-type';

const ISO_8601 =
  /^(?<date>\d{4}-\d\d-\d\d)(?:[T ](?<time>\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?<offset>Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

type Reading = { at: Date } | { problem: string };

function read(value: unknown): Reading {
  const malformed = { problem: 'must be an ISO 8601 date, or date and time with an offset' };
  const { date, time, offset } = (typeof value === 'string' && ISO_8601.exec(value)?.groups) || {};
  if (!date) return malformed;
  if (time && !offset) {
    return { problem: 'has no UTC offset, so its moment is ambiguous; add Z or one like +02:00' };
  }

  const at = new Date(`${date}T${time?.replace(',', '.') ?? '23:59:59.999'}${zone(offset)}`);
  // Date would read February 30 as a day in March.
  const dayExists = new Date(date).getUTCDate() === Number(date.slice(8));
  const year = at.getUTCFullYear();
  return dayExists && year >= 1 && year <= 9999 ? { at } : malformed;
}

function zone(offset = 'Z'): string {
  if (offset.toUpperCase() === 'Z') return 'Z';
  return `${offset.slice(0, 3)}:${offset.length > 3 ? offset.slice(-2) : '00'}`;
}

/** ISO 8601 with any offset. A bare date stands for the end of that day in UTC. */
export function instant(): FieldType {
  return {
    schema: () => ({ type: 'string', examples: ['2030-12-31T23:59:59Z'] }),
    problem(value) {
      const reading = read(value);
      return 'problem' in reading ? reading.problem : undefined;
    },
  };
}

/** The moment that a valid `instant` field names. */
export function parseInstant(value: string): Date {
  const reading = read(value);
  if ('problem' in reading) throw new RangeError(`An instant ${reading.problem}.`);
  return reading.at;
}

/** In UTC, with a fraction only where there is one, so a moment sent that way comes back as sent. */
export function formatInstant(at: Date): string {
  return at.toISOString().replace('.000Z', 'Z');
}
