import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { api } from '../api/client';
import { ChoiceFilter, FilterBar, SearchFilter } from '../lists/filter-bar';
import { useFilters } from '../lists/use-filters';
import { ExportMenu } from '../logs/export-menu';
import { LOG_FILTERS, LogFilters } from '../logs/log-filters';
import { choicesOf } from '../ui/format';
import { Page } from '../ui/page';
import { RequestsTable, type RequestFilter } from './requests-table';
import { SeenFilter } from './seen-filter';

const OUTCOMES = choicesOf({ false: 'Succeeded', true: 'Failed' });
const KINDS = choicesOf({ ai: 'AI', proxy: 'HTTP proxy', mcp: 'MCP', management: 'Management' });

export function RequestsPage(): ReactNode {
  const { project } = useParams();
  const filters = useFilters([...LOG_FILTERS, 'search', 'failed', 'kind', 'model', 'target']);
  const { search, ...rest } = filters.values;
  const filter = { ...rest, ...meaningOf(search), ...(project && { project }) } as RequestFilter;

  const exportMenu = (
    <ExportMenu
      load={(format) =>
        api.GET('/api/operator/requests/export', {
          params: { query: { ...filter, format } },
          parseAs: 'blob',
        })
      }
    />
  );
  return (
    <Page
      title="Requests"
      about="Every call, whichever way it ended. New ones appear by themselves."
      actions={exportMenu}
    >
      <FilterBar filters={filters}>
        <SearchFilter filters={filters} name="search" label="Request ID or status" width={200} />
        <SeenFilter filters={filters} project={project} name="model" label="Model" />
        <SeenFilter filters={filters} project={project} name="target" label="Target" />
        <ChoiceFilter
          filters={filters}
          name="failed"
          label="Outcome"
          choices={OUTCOMES}
          width={120}
        />
        <ChoiceFilter filters={filters} name="kind" label="Kind" choices={KINDS} width={110} />
        <LogFilters filters={filters} />
      </FilterBar>
      <RequestsTable filter={filter} isFiltered={filters.isFiltered} />
    </Page>
  );
}

function meaningOf(search: string | undefined): RequestFilter {
  return search && /^\d{1,3}$/.test(search) ? { status: Number(search) } : { request_id: search };
}
