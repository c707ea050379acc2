import { Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { randomId } from '@mantine/hooks';
import { modals } from '@mantine/modals';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Problem } from './loaded';

interface Question {
  title: string;
  consequence: ReactNode;
  /** The label of the button that does it. */
  verb: string;
  /** Text that must be typed first, where a slip would cost much. */
  passphrase?: string;
  /** More to decide before going ahead. */
  options?: ReactNode;
  action: () => Promise<unknown>;
}

/** Asks before an action. The dialog stays until that has succeeded, and says why it has not. */
export function confirm(question: Question): void {
  const modalId = randomId();
  const children = <Confirmation {...question} close={() => modals.close(modalId)} />;
  modals.open({ modalId, title: question.title, children, zIndex: 250 });
}

function Confirmation(props: Question & { close: () => void }): ReactNode {
  const { consequence, verb, passphrase = '', options, action, close } = props;
  const [typed, setTyped] = useState('');
  const { mutate, isPending, error } = useMutation({ mutationFn: action, onSuccess: close });
  return (
    <Stack>
      <Text>{consequence}</Text>
      {options}
      {passphrase && (
        <TextInput
          label={`Type “${passphrase}” to confirm`}
          autoComplete="off"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
      {error && <Problem message={error.message} />}
      <Group justify="flex-end" gap="xs">
        <Button variant="default" data-autofocus onClick={close}>
          Cancel
        </Button>
        <Button
          color="red"
          loading={isPending}
          disabled={typed.trim() !== passphrase.trim()}
          onClick={() => mutate()}
        >
          {verb}
        </Button>
      </Group>
    </Stack>
  );
}
