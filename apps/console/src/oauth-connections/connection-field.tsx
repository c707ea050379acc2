import type { ReactNode } from 'react';
import { useAll } from '../api/collection';
import { oauthConnections } from '../api/collections';
import { SelectField } from '../forms/value-fields';

export function ConnectionField({ help }: { help?: string }): ReactNode {
  const { data: all = [] } = useAll(oauthConnections);
  return (
    <SelectField
      name="oauth_connection_id"
      label="OAuth connection"
      placeholder="None"
      help={help}
      whenEmpty="None yet. Add one under OAuth connections."
      choices={all.map(({ id, name }) => ({ value: String(id), label: name }))}
      isById
      isClearable
    />
  );
}
