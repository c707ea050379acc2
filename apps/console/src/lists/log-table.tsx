import { useState, type ComponentProps, type ReactNode } from 'react';
import { PagedTable } from './paged-table';

type Props<Row> = Omit<ComponentProps<typeof PagedTable<Row>>, 'onOpen'> & {
  detail: (row: Row, close: () => void) => ReactNode;
};

/** A list whose rows open beside it. An open row keeps up, and stays when newer ones push it out. */
export function LogTable<Row>({ detail, ...table }: Props<Row>): ReactNode {
  const { paged, keyOf } = table;
  const [opened, setOpened] = useState<Row>();
  const latest = opened && paged.query.data?.data.find((row) => keyOf(row) === keyOf(opened));
  return (
    <>
      <PagedTable {...table} onOpen={setOpened} />
      {opened && detail(latest ?? opened, () => setOpened(undefined))}
    </>
  );
}
