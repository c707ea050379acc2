import type { ExportFormat } from '@passgate/contracts';
import { stringify } from 'csv-stringify/sync';

export interface Format {
  mediaType: string;
  opening(columns: string[]): string;
  rows(rows: object[], columns: string[]): string;
}

/** What a spreadsheet would run, also after the blanks that it skips. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20])/;

export const FORMATS: Record<ExportFormat, Format> = {
  csv: {
    mediaType: 'text/csv; charset=utf-8',
    opening: (columns) => `${columns.join()}\r\n`,
    rows: (rows, columns) =>
      stringify(rows, {
        columns,
        record_delimiter: '\r\n',
        // In some locales a spreadsheet splits at these, which would start a new cell.
        quoted_match: /[\r\n;\t]/,
        cast: { boolean: String, string: (text) => (FORMULA.test(text) ? `'${text}` : text) },
      }),
  },
  jsonl: {
    mediaType: 'application/x-ndjson',
    opening: () => '',
    rows: (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
  },
};
