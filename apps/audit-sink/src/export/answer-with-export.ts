import type { IncomingExchange } from '@passgate/bus';
import type { AnswerHead, ExportChoice, Page } from '@passgate/contracts';
import { fieldsOf, type Dto } from '@passgate/validation';
import { attachment } from './attachment';
import { FORMATS } from './formats';

const PAGE_ROWS = 1000;

export interface Exportable<Row extends object> {
  name: string;
  /** Its fields are the columns. */
  row: Dto<Row>;
  read: (page: { cursor?: string; limit: number }) => Promise<Page<Row>>;
}

/** Reads the next page only when the caller has taken the last, and holds no connection meanwhile. */
export async function answerWithExport<Row extends object>(
  exchange: IncomingExchange<{ query: ExportChoice }, AnswerHead>,
  { name, row, read }: Exportable<Row>,
): Promise<void> {
  const { format: extension = 'csv' } = exchange.head.query;
  const format = FORMATS[extension];
  const columns = fieldsOf(row).map((field) => field.name);
  // Read before the head leaves, so that a refusal is still an ordinary error.
  let page = await read({ limit: PAGE_ROWS });

  async function* file(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(format.opening(columns) + format.rows(page.items, columns));
    while (page.next_cursor !== null) {
      page = await read({ cursor: page.next_cursor, limit: PAGE_ROWS });
      yield Buffer.from(format.rows(page.items, columns));
    }
  }
  await exchange.answer(attachment(name, extension, format.mediaType), file());
}
