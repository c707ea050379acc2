import { Button, Group, Modal, Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { SidePanel } from '../ui/side-panel';
import { Form, useApiForm, type Submission } from './form';

interface Props<Values> {
  title: string;
  /** The label of the button that saves. */
  verb: string;
  initial: Values;
  save: (submission: Submission<Values>) => Promise<unknown>;
  onClose: () => void;
  readOnly?: boolean;
  children: ReactNode;
}

/** A form in a drawer. It closes once saved, and asks before it throws away what was typed. */
export function FormPanel<Values extends object>(props: Props<Values>): ReactNode {
  const { title, verb, initial, save, onClose, readOnly, children } = props;
  const [isAsking, setAsking] = useState(false);
  const state = useApiForm(initial, (submission) => save(submission).then(onClose));
  const leave = (): void => (state.isDirty ? setAsking(true) : onClose());

  const buttons = (
    <Group justify="flex-end" gap="xs">
      <Button variant="default" onClick={onClose}>
        {readOnly ? 'Done' : 'Cancel'}
      </Button>
      {!readOnly && (
        <Button type="submit" loading={state.isSaving}>
          {verb}
        </Button>
      )}
    </Group>
  );
  return (
    <SidePanel title={title} onClose={leave} isCovered={isAsking}>
      <Form state={state} readOnly={readOnly} footer={buttons} isFooterPinned>
        {children}
      </Form>
      {isAsking && (
        <Modal opened size="sm" title="Discard your changes?" onClose={() => setAsking(false)}>
          <Text>They have not been saved.</Text>
          <Group justify="flex-end" gap="xs" mt="md">
            <Button variant="default" data-autofocus onClick={() => setAsking(false)}>
              Keep editing
            </Button>
            <Button color="red" onClick={onClose}>
              Discard
            </Button>
          </Group>
        </Modal>
      )}
    </SidePanel>
  );
}
