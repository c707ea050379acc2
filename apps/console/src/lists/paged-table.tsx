import { Box, Button, Group, Paper, Text } from '@mantine/core';
import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { EmptyState } from '../ui/empty-state';
import { Loaded } from '../ui/loaded';
import classes from './lists.module.css';
import { Rows, type RowsProps } from './rows';
import type { Paged } from './use-paged';

interface Props<Row> extends RowsProps<Row> {
  paged: Paged<Row>;
  /** Shown while the list has nothing at all. */
  empty: ReactNode;
  isFiltered?: boolean;
}

export function PagedTable<Row>({ paged, empty, isFiltered, ...table }: Props<Row>): ReactNode {
  const { query, number, next, previous } = paged;
  const nothing =
    isFiltered || previous ? (
      <EmptyState icon={SearchX} title="Nothing matches">
        {previous ? 'Go back a page.' : 'Change or clear the filters.'}
      </EmptyState>
    ) : (
      empty
    );

  return (
    <Paper withBorder style={{ overflow: 'hidden' }}>
      <Loaded query={query} frame={(state) => <Box p="md">{state}</Box>}>
        {({ data: rows }) =>
          rows.length > 0 ? (
            <Rows {...table} rows={rows} isStale={query.isPlaceholderData} />
          ) : (
            nothing
          )
        }
      </Loaded>
      {(next ?? previous) && (
        <Group className={classes.pager} px="md" py="xs" gap="xs">
          <Text c="dimmed" mr="auto">
            Page {number}
          </Text>
          <Button variant="default" size="xs" disabled={!previous} onClick={previous}>
            Previous
          </Button>
          <Button variant="default" size="xs" disabled={!next} onClick={next}>
            Next
          </Button>
        </Group>
      )}
    </Paper>
  );
}
