import { type ReactNode, useState } from 'react';
import type { PropertySettings } from '../data/api.ts';
import { type FieldSpec, propertyField } from '../form/fields.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import { Select } from '../ui/select.tsx';

const KINDS = {
  Text: { type: 'text' },
  Number: { type: 'number' },
  'Yes or no': { type: 'boolean' },
  'List of texts': { type: 'text', list: true },
  JSON: { type: 'json' },
} satisfies Record<string, PropertySettings>;

type Kind = keyof typeof KINDS;

/** Adds an editor for a property that the folder's type does not declare. */
export function PropertyDialog({ taken, onAdd }: { taken: FieldSpec[]; onAdd(spec: FieldSpec): void }): ReactNode {
  const [name, setName] = useState('');
  const [kind, setKind] = useState<Kind>('Text');
  const spec = propertyField(name.trim(), KINDS[kind]);
  const isTaken = taken.some(({ field }) => field === spec.field);
  return (
    <Dialog
      title="Add a property"
      submitLabel="Add"
      canSubmit={!!name.trim() && !isTaken}
      onSubmit={async () => onAdd(spec)}
    >
      <Field label="Name" error={isTaken ? 'The form already has this property.' : undefined}>
        {(control) => <input {...control} value={name} onChange={(event) => setName(event.target.value)} />}
      </Field>
      <Field label="Kind">
        {(control) => (
          <Select
            {...control}
            value={kind}
            options={(Object.keys(KINDS) as Kind[]).map((key) => [key, key])}
            onChange={setKind}
          />
        )}
      </Field>
    </Dialog>
  );
}
