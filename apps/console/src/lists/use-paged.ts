import {
  hashKey,
  keepPreviousData,
  useQuery,
  type QueryKey,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useState } from 'react';
import type { Page } from '../api/client';

const PAGE_ROWS = 25;
const LIVE_INTERVAL_MS = 3000;

export interface Paged<Row> {
  query: UseQueryResult<Page<Row>>;
  /** From 1. */
  number: number;
  /** Absent where there is no such page. */
  next: (() => void) | undefined;
  previous: (() => void) | undefined;
}

/** One page of a list at a time. A new `key` starts over, and a `live` first page keeps up. */
export function usePaged<Row>(
  key: QueryKey,
  load: (page: { cursor?: string; limit: number }) => Promise<Page<Row>>,
  { live = false } = {},
): Paged<Row> {
  const list = hashKey(key);
  const [trail, setTrail] = useState({ list, cursors: [] as string[] });
  if (trail.list !== list) setTrail({ list, cursors: [] });

  const cursors = trail.list === list ? trail.cursors : [];
  const cursor = cursors.at(-1);
  const query = useQuery({
    queryKey: [...key, cursor],
    queryFn: () => load({ cursor, limit: PAGE_ROWS }),
    placeholderData: keepPreviousData,
    refetchInterval: live && !cursor && LIVE_INTERVAL_MS,
  });

  const following = query.data?.next_cursor;
  const goTo = (wanted: string[]) => (): void => {
    if (!query.isPlaceholderData) setTrail({ list, cursors: wanted });
  };
  return {
    query,
    number: cursors.length + 1,
    next: following ? goTo([...cursors, following]) : undefined,
    previous: cursor ? goTo(cursors.slice(0, -1)) : undefined,
  };
}
