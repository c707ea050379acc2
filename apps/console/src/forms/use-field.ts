import { useEffect } from 'react';
import { useFormState } from './form';

export interface FieldProps<Name = string> {
  name: Name;
  label: string;
  help?: string;
  placeholder?: string;
  required?: boolean;
  disabled?: boolean;
}

export interface Field<Value> {
  value: Value | undefined;
  set: (value: Value | undefined) => void;
  /** What every input takes. */
  input: Pick<FieldProps, 'label' | 'placeholder' | 'disabled'> & {
    description: string | undefined;
    error: string | undefined;
    withAsterisk: boolean | undefined;
  };
}

/** Binds an input to the value at a dotted name, and to the server's message about it. */
export function useField<Value>(props: FieldProps): Field<Value> {
  const { name, label, help, placeholder, required, disabled } = props;
  const { form, shown } = useFormState();
  useEffect(() => {
    shown.add(name);
    return () => void shown.delete(name);
  }, [shown, name]);

  const message = form.errors[name] as string | undefined;
  // The server begins with its name for the field, where the reader knows a label.
  const error = message?.startsWith(`${name} `) ? label + message.slice(name.length) : message;
  return {
    value: form.getInputProps(name).value as Value | undefined,
    set: (value) => form.setFieldValue(name, value),
    input: { label, placeholder, disabled, error, description: help, withAsterisk: required },
  };
}
