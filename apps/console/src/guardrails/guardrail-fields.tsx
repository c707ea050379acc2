import { Box, Divider, Group, Input, SegmentedControl, Stack, Text } from '@mantine/core';
import { Fragment, useState, type ReactNode } from 'react';
import type { Schemas } from '../api/client';
import { fieldsOf } from '../forms/fields';
import { Row } from '../forms/layout';
import { TextField } from '../forms/text-fields';
import { useField } from '../forms/use-field';
import { choicesOf } from '../ui/format';

const Field = fieldsOf<{ guardrails: Schemas['Guardrails'] }>();

const PII_TYPES: Record<NonNullable<Schemas['PiiFilterRule']['types']>[number], { label: string }> =
  {
    email: { label: 'Email addresses' },
    phone: { label: 'Phone numbers' },
    ip_address: { label: 'IP addresses' },
    iban: { label: 'IBANs' },
    credit_card: { label: 'Card numbers' },
    ssn: { label: 'US SSNs' },
  };

interface RuleWords {
  label: string;
  about: string;
  /** Shown while the rule is on. */
  settings?: ReactNode;
}

const RULES: Record<keyof Schemas['Guardrails'], RuleWords> = {
  pii_filter: {
    label: 'Personal data',
    about: 'Keeps personal data from reaching the provider.',
    settings: (
      <>
        <Field.Select
          name="guardrails.pii_filter.mode"
          label="When found"
          placeholder="Mask it"
          choices={choicesOf({ mask: 'Mask it', block: 'Block the request' })}
        />
        <Field.Checks
          name="guardrails.pii_filter.types"
          label="Look for"
          columns={3}
          choices={PII_TYPES}
          whenUnset={Object.keys(PII_TYPES)}
        />
        <Field.Repeated
          name="guardrails.pii_filter.custom_patterns"
          label="Your own patterns"
          help="In RE2 syntax, which has no look-around or back-reference."
          noun="pattern"
          blank={{}}
        >
          {(item) => [
            <TextField
              key="label"
              name={`${item}.label`}
              label="Label"
              placeholder="Customer ID"
              required
            />,
            <TextField
              key="pattern"
              name={`${item}.pattern`}
              label="Pattern"
              placeholder="CUS-\d{6}"
              required
            />,
          ]}
        </Field.Repeated>
      </>
    ),
  },
  secret_scanner: {
    label: 'Secrets',
    about: 'Finds cloud and provider keys, private keys, JWTs and this gateway’s tokens.',
    settings: (
      <Field.Select
        name="guardrails.secret_scanner.mode"
        label="When found"
        placeholder="Block the request"
        choices={choicesOf({ block: 'Block the request', redact: 'Redact it' })}
      />
    ),
  },
  prompt_injection: {
    label: 'Prompt injection',
    about: 'Blocks known phrasings. It is a heuristic, and a determined attacker gets past it.',
  },
  keyword_blocklist: {
    label: 'Blocked words',
    about: 'Blocks a request that holds one, in any letter case or Unicode form.',
    settings: (
      <Field.List
        name="guardrails.keyword_blocklist.words"
        label="Words"
        placeholder="Type one and press Enter"
      />
    ),
  },
  content_length: {
    label: 'Length',
    about: 'Blocks a request whose text is too short or too long.',
    settings: (
      <Row>
        <Field.Number name="guardrails.content_length.min" label="Shortest" unit="characters" />
        <Field.Number name="guardrails.content_length.max" label="Longest" unit="characters" />
      </Row>
    ),
  },
};

interface Props {
  /** Absent at the top level, which has nothing to inherit. */
  inheritsFrom?: 'organization' | 'project';
}

export function GuardrailFields({ inheritsFrom }: Props): ReactNode {
  return Object.entries(RULES).map(([name, words], index) => (
    <Fragment key={name}>
      {index > 0 && <Divider color="var(--line)" />}
      <Rule name={`guardrails.${name}`} inheritsFrom={inheritsFrom} {...words} />
    </Fragment>
  ));
}

function Rule({
  name,
  inheritsFrom,
  label,
  about,
  settings,
}: Props & RuleWords & { name: string }): ReactNode {
  const { value: rule, set, input } = useField<Schemas['GuardrailRule']>({ name, label });
  // So that a look at "Inherit" does not cost a long list of words.
  const [setAside, putAside] = useState(rule);
  const choose = (state: string): void => {
    putAside(rule ?? setAside);
    set(state === 'Inherit' ? undefined : { ...(rule ?? setAside), enabled: state === 'On' });
  };

  const unset = inheritsFrom ? 'Inherit' : 'Off';
  return (
    <Stack role="group" aria-label={label} gap="sm">
      <Group justify="space-between" gap="xs">
        <Box flex="1 1 14rem">
          <Text fw={500}>{label}</Text>
          <Text size="xs" c="dimmed">
            {about}
          </Text>
        </Box>
        <SegmentedControl
          size="xs"
          aria-label={label}
          data={inheritsFrom ? ['Inherit', 'Off', 'On'] : ['Off', 'On']}
          value={rule ? (rule.enabled ? 'On' : 'Off') : unset}
          onChange={choose}
        />
      </Group>
      {rule?.enabled && settings && (
        <Stack gap="sm" p="md" bg="var(--sunken)" bdrs="md">
          {settings}
        </Stack>
      )}
      {input.error && <Input.Error>{input.error}</Input.Error>}
    </Stack>
  );
}
