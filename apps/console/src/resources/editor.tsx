import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Stored } from '../api/collection';
import { FormPanel } from '../forms/form-panel';
import { capitalized } from '../ui/format';
import { notifyDone } from '../ui/notify';
import type { Kind } from './kind';

interface Props<View extends Stored, Input> {
  kind: Kind<View, Input>;
  /** Absent to create one. */
  stored?: View;
  readOnly?: boolean;
  onSaved?: (view: View) => void;
  onClose: () => void;
}

export function Editor<View extends Stored, Input>(props: Props<View, Input>): ReactNode {
  const { kind, stored, readOnly, onSaved, onClose } = props;
  const { collection, noun, Fields } = kind;
  const { project } = useParams();
  const initial: Partial<Input> = stored
    ? (kind.valuesOf?.(stored) ?? (stored as object))
    : kind.blank;

  return (
    <FormPanel
      title={stored ? kind.nameOf(stored) : `New ${noun}`}
      verb={stored ? 'Save changes' : `Create ${noun}`}
      initial={initial}
      readOnly={readOnly}
      onClose={onClose}
      save={async ({ values, changes }) => {
        const saved = await (stored
          ? collection.update(project, stored.uuid, changes)
          : collection.create(project, values));
        notifyDone(`${capitalized(noun)} ${stored ? 'saved' : 'created'}.`);
        onSaved?.(saved);
      }}
    >
      <Fields stored={stored} />
    </FormPanel>
  );
}
