import { SimpleGrid, Stack, Text } from '@mantine/core';
import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import classes from './forms.module.css';

interface Props {
  title: string;
  about: string;
  /** Whether it starts unfolded. An error inside unfolds it too. */
  isOpen?: boolean;
  children: ReactNode;
}

export function Section({ title, about, isOpen, children }: Props): ReactNode {
  return (
    <details className={classes.section} open={isOpen}>
      <summary>
        <span>
          <Text span display="block" fw={600}>
            {title}
          </Text>
          <Text span display="block" size="xs" c="dimmed">
            {about}
          </Text>
        </span>
        <ChevronDown />
      </summary>
      <Stack mt="md">{children}</Stack>
    </details>
  );
}

/** Side by side, where there is room. */
export function Row({ children }: { children: ReactNode[] }): ReactNode {
  return <SimpleGrid cols={{ base: 1, xs: children.length }}>{children}</SimpleGrid>;
}

/** Whether a stored object has any of these settings, which is when its section starts unfolded. */
export function hasAny<Stored>(stored: Stored | undefined, ...names: (keyof Stored)[]): boolean {
  return names.some((name) => {
    const value: unknown = stored?.[name];
    return typeof value === 'object' ? Object.keys(value ?? {}).length > 0 : value !== undefined;
  });
}
