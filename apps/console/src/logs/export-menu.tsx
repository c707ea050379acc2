import { Button, Menu } from '@mantine/core';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAction } from '../ui/use-action';

type Format = 'csv' | 'jsonl';

interface Props {
  /** Through the client and not by a link, which could not name the organization. */
  load: (format: Format) => Promise<{ data?: Blob; response: Response }>;
}

export function ExportMenu({ load }: Props): ReactNode {
  const { run, isRunning } = useAction();
  const exportAs = (format: Format) => (): void =>
    run(async () => {
      const { data = new Blob(), response } = await load(format);
      const name = /filename="([^"]+)"/.exec(
        response.headers.get('content-disposition') ?? '',
      )?.[1];
      save(data, name ?? `export.${format}`);
    });
  return (
    <Menu>
      <Menu.Target>
        <Button variant="default" leftSection={<Download />} loading={isRunning}>
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>All that the filters match</Menu.Label>
        <Menu.Item onClick={exportAs('csv')}>CSV</Menu.Item>
        <Menu.Item onClick={exportAs('jsonl')}>JSON Lines</Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}

function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
