import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { notifyDone } from '../ui/notify';
import { Form, useApiForm } from './form';

interface Props<Values> {
  initial: Values;
  save: (changes: Partial<Values>) => Promise<unknown>;
  readOnly?: boolean;
  children: ReactNode;
}

/** A form that is part of a page, and stays when it has been saved. */
export function SettingsForm<Values extends object>(props: Props<Values>): ReactNode {
  const { initial, save, readOnly, children } = props;
  const state = useApiForm(initial, async ({ changes }) => {
    await save(changes);
    notifyDone('Saved.');
  });
  const button = (
    <Button type="submit" w="fit-content" loading={state.isSaving} disabled={!state.isDirty}>
      Save changes
    </Button>
  );
  return (
    <Form state={state} readOnly={readOnly} footer={!readOnly && button}>
      {children}
    </Form>
  );
}
