import { Stack, Text } from '@mantine/core';
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import classes from './ui.module.css';

interface Props {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
  action?: ReactNode;
}

export function EmptyState({ icon, title, children, action }: Props): ReactNode {
  return (
    <Stack align="center" ta="center" gap={4} px="md" py={56}>
      <Emblem icon={icon} />
      <Text fw={600} mt="xs">
        {title}
      </Text>
      <Text c="dimmed" maw={420} mb={action ? 'sm' : 0}>
        {children}
      </Text>
      {action}
    </Stack>
  );
}

export function Emblem({ icon: Icon }: { icon: LucideIcon }): ReactNode {
  return (
    <span className={classes.emblem}>
      <Icon />
    </span>
  );
}
