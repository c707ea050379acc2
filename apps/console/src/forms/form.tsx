import { useForm, type UseFormReturnType } from '@mantine/form';
import { useMutation } from '@tanstack/react-query';
import { createContext, use, useEffect, useRef, useState, type ReactNode } from 'react';
import { ApiError } from '../api/api-error';
import { Problem } from '../ui/loaded';
import classes from './forms.module.css';

type Untyped = Record<string, unknown>;

interface FormState {
  form: UseFormReturnType<Untyped>;
  /** The names of the fields on screen, each of which shows its own error. */
  shown: Set<string>;
}

const FormContext = createContext<FormState | undefined>(undefined);

export interface Submission<Values> {
  values: Values;
  /** Only the fields that differ, so a save cannot undo what someone else changed in another. */
  changes: Partial<Values>;
}

export interface ApiForm extends FormState {
  isDirty: boolean;
  isSaving: boolean;
  error: Error | null;
  submit: () => void;
}

/**
 * A form whose values have the shape of the request that saves them. It has no rules of its own:
 * the server's are the only ones, and its messages appear at the fields that they name.
 */
export function useApiForm<Values extends object>(
  initial: Values,
  save: (submission: Submission<Values>) => Promise<unknown>,
): ApiForm {
  const [saved, setSaved] = useState(initial as Untyped);
  const [shown] = useState(() => new Set<string>());
  const form = useForm<Untyped>({ initialValues: saved });
  const { values } = form;
  const changed = Object.entries(values).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(saved[name]),
  );

  const { mutate, isPending, error } = useMutation({
    async mutationFn() {
      await save({ values, changes: Object.fromEntries(changed) } as Submission<Values>);
      setSaved(values);
    },
    onMutate: () => form.clearErrors(),
    onError: (failure) => form.setErrors(messagesByField(failure)),
  });
  return { form, shown, error, isDirty: changed.length > 0, isSaving: isPending, submit: mutate };
}

interface Props {
  state: ApiForm;
  readOnly?: boolean;
  children: ReactNode;
  /** The buttons. */
  footer: ReactNode;
  isFooterPinned?: boolean;
}

export function Form({ state, readOnly, children, footer, isFooterPinned }: Props): ReactNode {
  const element = useRef<HTMLFormElement>(null);
  const { error, shown, isSaving } = state;
  useEffect(() => {
    if (error) revealFirstError(element.current);
  }, [error]);

  const unplaced = error && unplacedMessage(error, shown);
  return (
    <form
      ref={element}
      className={classes.form}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        if (!isSaving) state.submit();
      }}
    >
      <fieldset className={classes.fields} disabled={readOnly}>
        <FormContext value={state}>{children}</FormContext>
      </fieldset>
      <div className={isFooterPinned ? classes.footer : undefined}>
        <div className={classes.form}>
          {unplaced && <Problem message={unplaced} />}
          {footer}
        </div>
      </div>
    </form>
  );
}

export function useFormState(): FormState {
  const state = use(FormContext);
  if (!state) throw new Error('A field must be inside a form.');
  return state;
}

function messagesByField(error: Error): Record<string, string> {
  const fields = error instanceof ApiError ? Object.entries(error.fields) : [];
  return Object.fromEntries(fields.map(([name, messages]) => [name, messages.join(' ')]));
}

/** What no field on screen shows, so that no reason goes unsaid. */
function unplacedMessage(error: Error, shown: Set<string>): string {
  const messages = Object.entries(messagesByField(error));
  if (messages.length === 0) return error.message;
  return messages.flatMap(([name, message]) => (shown.has(name) ? [] : message)).join(' ');
}

function revealFirstError(form: HTMLFormElement | null): void {
  const messages = [...(form?.querySelectorAll('.mantine-InputWrapper-error') ?? [])];
  for (const message of messages) message.closest('details')?.setAttribute('open', '');

  const field = messages[0]?.parentElement;
  field?.querySelector<HTMLElement>('input, textarea, button')?.focus();
  field?.scrollIntoView({ block: 'nearest' });
}
