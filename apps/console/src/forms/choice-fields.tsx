import { Checkbox, Group, Radio, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import classes from './forms.module.css';
import { useField, type FieldProps } from './use-field';

interface Props extends FieldProps {
  /** By value. */
  choices: Record<string, { label: string; about?: string }>;
  columns?: number;
}

/** One of a few choices, each of which needs a sentence. */
export function CardsField(props: Props): ReactNode {
  const { value, set, input } = useField<string>(props);
  return (
    <Radio.Group {...input} value={value ?? null} onChange={set}>
      <SimpleGrid cols={{ base: 1, xs: props.columns ?? 2 }} spacing="xs">
        {Object.entries(props.choices).map(([choice, { label, about }]) => (
          <Radio.Card key={choice} value={choice} className={classes.card}>
            <Group wrap="nowrap" align="flex-start" gap="xs" h="100%">
              <Radio.Indicator size="xs" mt={2} />
              <div>
                <Text fw={500}>{label}</Text>
                <Text size="xs" c="dimmed">
                  {about}
                </Text>
              </div>
            </Group>
          </Radio.Card>
        ))}
      </SimpleGrid>
    </Radio.Group>
  );
}

export function ChecksField(props: Props & { whenUnset?: string[] }): ReactNode {
  const { value, set, input } = useField<string[]>(props);
  return (
    <Checkbox.Group {...input} value={value ?? props.whenUnset ?? []} onChange={set}>
      <SimpleGrid cols={{ base: 2, xs: props.columns ?? 2 }} spacing="sm" my={6}>
        {Object.entries(props.choices).map(([choice, { label, about }]) => (
          <Checkbox key={choice} value={choice} label={label} description={about} />
        ))}
      </SimpleGrid>
    </Checkbox.Group>
  );
}
