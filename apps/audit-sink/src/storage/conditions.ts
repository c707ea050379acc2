import type { LogFilter } from '@passgate/contracts';
import { parseInstant } from '@passgate/validation';

const BARE_DATE_LENGTH = '2030-12-31'.length;

/** A WHERE clause in the making. Values travel as parameters, never in its text. */
export class Conditions {
  constructor(
    private readonly clauses: readonly string[] = [],
    readonly values: readonly unknown[] = [],
  ) {}

  /** Each `?` takes the next value. A filter whose value is undefined is left out. */
  and(clause: string, ...values: unknown[]): Conditions {
    if (values.includes(undefined)) return this;
    let position = this.values.length;
    const numbered = clause.replaceAll('?', () => `$${++position}`);
    return new Conditions([...this.clauses, `(${numbered})`], [...this.values, ...values]);
  }

  within(column: string, { from, to }: LogFilter): Conditions {
    const start = from?.length === BARE_DATE_LENGTH ? `${from}T00:00Z` : from;
    return this.and(`${column} >= ?`, start && parseInstant(start)).and(
      `${column} <= ?`,
      to && parseInstant(to),
    );
  }

  get sql(): string {
    return this.clauses.join(' AND ');
  }
}

/** Makes text stand for itself in a LIKE pattern. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}
