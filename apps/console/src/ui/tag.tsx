import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import classes from './ui.module.css';

export type Tone = 'neutral' | 'good' | 'warn' | 'bad' | 'accent';

export function Tag({ tone, children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span className={classes.tag} data-tone={tone}>
      {children}
    </span>
  );
}

export function Tags({ items, most = Infinity }: { items: string[]; most?: number }): ReactNode {
  const rest = items.slice(most);
  return (
    <Group gap={4} component="span">
      {items.slice(0, most).map((item) => (
        <Tag key={item}>{item}</Tag>
      ))}
      {rest.length > 0 && (
        <span title={rest.join(', ')}>
          <Tag>+{rest.length}</Tag>
        </span>
      )}
    </Group>
  );
}

export function ActiveTag({ isActive }: { isActive: boolean }): ReactNode {
  return <Tag tone={isActive ? 'good' : 'neutral'}>{isActive ? 'Active' : 'Inactive'}</Tag>;
}

/** An HTTP status. A stream can fail after its 200. */
export function StatusTag({ status, failed }: { status: number; failed?: boolean }): ReactNode {
  if (status >= 400) return <Tag tone={status >= 500 ? 'bad' : 'warn'}>{status}</Tag>;
  return failed ? <Tag tone="bad">{status}, cut off</Tag> : <Tag tone="good">{status}</Tag>;
}
