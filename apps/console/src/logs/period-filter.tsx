import { Button, Popover, Stack, TextInput } from '@mantine/core';
import { Calendar } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Filters } from '../lists/use-filters';
import { capitalized, formatTime, fromLocalInput, toLocalInput } from '../ui/format';

const HOUR_MS = 3_600_000;
const HOURS_BY_PRESET = { 'Last hour': 1, 'Last 24 hours': 24, 'Last 7 days': 168 };

export function PeriodFilter({ filters }: { filters: Filters<'from' | 'to'> }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { from, to } = filters.values;
  const words = [from && `from ${formatTime(from)}`, to && `until ${formatTime(to)}`];
  const showLast = (hours: number): void => {
    filters.set({ from: new Date(Date.now() - hours * HOUR_MS).toISOString(), to: null });
    setOpen(false);
  };
  const input = (name: 'from' | 'to', label: string): ReactNode => (
    <TextInput
      type="datetime-local"
      label={label}
      defaultValue={toLocalInput(filters.values[name])}
      onChange={({ target }) => filters.set({ [name]: fromLocalInput(target.value) })}
    />
  );

  return (
    <Popover
      opened={isOpen}
      onChange={setOpen}
      position="bottom-start"
      shadow="md"
      trapFocus
      returnFocus
    >
      <Popover.Target>
        <Button
          variant="default"
          fw={400}
          leftSection={<Calendar />}
          onClick={() => setOpen(!isOpen)}
        >
          {capitalized(words.filter(Boolean).join(' ')) || 'Any time'}
        </Button>
      </Popover.Target>
      <Popover.Dropdown>
        <Stack gap="xs">
          <Button.Group>
            {Object.entries(HOURS_BY_PRESET).map(([label, hours]) => (
              <Button key={label} variant="default" size="xs" onClick={() => showLast(hours)}>
                {label}
              </Button>
            ))}
          </Button.Group>
          {input('from', 'From')}
          {input('to', 'Until')}
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}
