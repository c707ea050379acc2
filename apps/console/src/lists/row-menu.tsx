import { ActionIcon, Menu } from '@mantine/core';
import { Ellipsis, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

export interface Action {
  label: string;
  icon: LucideIcon;
  run: () => void;
  isDestructive?: boolean;
}

export function RowMenu({ name, actions }: { name: string; actions: Action[] }): ReactNode {
  return (
    <Menu width={200}>
      <Menu.Target>
        <ActionIcon variant="subtle" color="gray" display="flex" aria-label={`Actions for ${name}`}>
          <Ellipsis />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {actions.map(({ label, icon: Icon, run, isDestructive }) => (
          <Menu.Item
            key={label}
            leftSection={<Icon />}
            c={isDestructive ? 'var(--bad)' : undefined}
            onClick={run}
          >
            {label}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
