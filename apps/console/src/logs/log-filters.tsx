import { Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { api, dataOf } from '../api/client';
import { useAll } from '../api/collection';
import { projects } from '../api/collections';
import { ChoiceFilter } from '../lists/filter-bar';
import type { Filters } from '../lists/use-filters';
import { useToken } from '../tokens/use-token';
import { PeriodFilter } from './period-filter';

export const LOG_FILTERS = ['project', 'token', 'from', 'to'] as const;

interface Props {
  filters: Filters<(typeof LOG_FILTERS)[number]>;
}

/** What every log can be narrowed by: the project, or inside one the token, and the time. */
export function LogFilters({ filters }: Props): ReactNode {
  const { project } = useParams();
  return (
    <>
      {project ? (
        <TokenFilter filters={filters} project={project} />
      ) : (
        <ProjectFilter filters={filters} />
      )}
      <PeriodFilter filters={filters} />
    </>
  );
}

function ProjectFilter({ filters }: Props): ReactNode {
  const { data: all = [] } = useAll(projects);
  const choices = all.map(({ uuid, name }) => ({ value: uuid, label: name }));
  return <ChoiceFilter filters={filters} name="project" label="Project" choices={choices} />;
}

/** A project may have very many tokens, so the server searches them. */
function TokenFilter({ filters, project }: Props & { project: string }): ReactNode {
  const [typed, setTyped] = useState('');
  const { data: chosen } = useToken(filters.values.token);
  const [search] = useDebouncedValue(chosen ? '' : typed, 250);
  const params = { path: { project }, query: { search, limit: 20, order: 'newest' as const } };
  const { data: found = [] } = useQuery({
    queryKey: ['token search', params],
    queryFn: () => dataOf(api.GET('/api/operator/projects/{project}/tokens', { params })),
    placeholderData: keepPreviousData,
  });

  const offered = chosen ? [chosen, ...found.filter(({ uuid }) => uuid !== chosen.uuid)] : found;
  return (
    <Select
      aria-label="Token"
      placeholder="Token"
      w={150}
      comboboxProps={{ width: 260, position: 'bottom-start' }}
      searchable
      clearable
      nothingFoundMessage="No such token"
      data={offered.map(({ uuid, name }) => ({ value: uuid, label: name }))}
      filter={({ options }) => options}
      onSearchChange={setTyped}
      value={chosen?.uuid ?? null}
      onChange={(uuid) => filters.set({ token: uuid })}
    />
  );
}
