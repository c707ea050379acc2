import { Tabs } from '@mantine/core';
import type { ReactNode } from 'react';
import { AuditTable } from '../audit/audit-table';
import { RequestsTable } from '../requests/requests-table';
import type { Token } from './token';

/** A token's own log: the calls that were made with it, and what was done to it. */
export function TokenLog({ token }: { token: Token }): ReactNode {
  const filter = { token: token.uuid, project: token.project_uuid };
  return (
    <Tabs defaultValue="requests" keepMounted={false}>
      <Tabs.List mb="md" aria-label="The token’s log">
        <Tabs.Tab value="requests">Requests</Tabs.Tab>
        <Tabs.Tab value="history">History</Tabs.Tab>
      </Tabs.List>
      <Tabs.Panel value="requests">
        <RequestsTable filter={filter} />
      </Tabs.Panel>
      <Tabs.Panel value="history">
        <AuditTable filter={filter} />
      </Tabs.Panel>
    </Tabs>
  );
}
