import { matching, mergeOf, OptionalField, whole } from '@passgate/validation';

export const DEFAULT_PAGE_ROWS = 100;

export class CursorQuery {
  @OptionalField(matching(/^\d{1,9}$/, 'a next_cursor of this list'), 'Where the last page ended.')
  cursor?: string;
}

export class PageSize {
  @OptionalField(whole({ min: 1, max: 1000 }), `Rows per page; ${DEFAULT_PAGE_ROWS} by default.`)
  limit?: number;
}

export class PageQuery extends mergeOf(CursorQuery, PageSize) {}

export interface Page<Row> {
  items: Row[];
  /** Null on the last page. */
  next_cursor: string | null;
}
