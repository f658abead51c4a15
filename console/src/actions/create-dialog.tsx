import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, type Folder, fieldErrorsOf, type Schema } from '../data/api.ts';
import { branchQuery, TOP } from '../data/branches.ts';
import { refresh } from '../data/live.ts';
import { useWorkspace } from '../data/workspace.ts';
import { type FieldSpec, inputOf, propertyFields, type Typed, typedOf } from '../form/fields.ts';
import { ValueField } from '../form/value-field.tsx';
import { adjust } from '../state/place.ts';
import { order, wantsFocus } from '../state/tree-state.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import { quoted } from '../ui/format.ts';
import { Select } from '../ui/select.tsx';
import { recordCreation } from './reorganise.ts';

const TITLE: FieldSpec = { field: 'title', label: 'Title', rule: { type: 'keyword' } };

/** Asks for a title, a type where there is a choice, and the properties that the type requires. */
export function CreateDialog({ parent }: { parent: Folder | null }): ReactNode {
  const { schema, dim } = useWorkspace();
  const types = childTypes(schema, parent);
  const [chosen, setType] = useState<string>();
  const siblings = useQuery(branchQuery({ parent: parent?.id ?? TOP, dim, sort: order.get() }));
  const proposed = (among: Folder[] = []): string =>
    [commonestType(among), parent?.type, 'Folder'].find((name) => name && types.includes(name)) ?? types[0] ?? 'Folder';
  const type = chosen ?? proposed(siblings.data?.items);
  const [typed, setTyped] = useState<ReadonlyMap<string, Typed>>(new Map([['title', '']]));
  const [errors, setErrors] = useState<ReadonlyMap<string, string>>(new Map());
  const required = propertyFields(schema, type).filter(({ rule }) => rule.required && rule.default === undefined);
  const specs = [TITLE, ...required];

  const create = async (): Promise<boolean> => {
    const { input, faults } = inputOf(specs, typed);
    setErrors(faults);
    if (faults.size > 0) return false;
    try {
      // A quick typist may submit before the siblings have loaded.
      const sent = chosen ?? proposed((siblings.data ?? (await siblings.refetch()).data)?.items);
      const created = await api.createFolder({ title: '', ...input, type: sent, parent: parent?.id, dim });
      recordCreation(`Create ${quoted(created.title)}`, [created]);
      await refresh();
      adjust({ folder: created.id });
      wantsFocus.set(true);
      return true;
    } catch (error) {
      const refused = fieldErrorsOf(error);
      if (!specs.some(({ field }) => refused.has(field))) throw error;
      setErrors(refused);
      return false;
    }
  };
  const fieldOf = (spec: FieldSpec): ReactNode => (
    <ValueField
      key={spec.field}
      spec={spec}
      value={typed.get(spec.field) ?? typedOf(spec.rule, null)}
      error={errors.get(spec.field)}
      onChange={(value) => setTyped(new Map(typed).set(spec.field, value))}
    />
  );
  return (
    <Dialog
      title={parent ? `New folder in ${quoted(parent.title)}` : 'New top-level folder'}
      submitLabel="Create"
      canSubmit={String(typed.get('title')).trim() !== ''}
      onSubmit={create}
    >
      {fieldOf(TITLE)}
      {types.length > 1 && (
        <Field label="Type">
          {(control) => (
            <Select
              {...control}
              value={type}
              options={types.map((name) => [name, schema.nodeTypes[name]?.label ?? name])}
              onChange={setType}
            />
          )}
        </Field>
      )}
      {required.map(fieldOf)}
    </Dialog>
  );
}

function childTypes({ nodeTypes }: Schema, parent: Folder | null): string[] {
  const allowed = parent && nodeTypes[parent.type]?.children;
  const isAllowed = (name: string): boolean =>
    !allowed || allowed.includes(name) || !!nodeTypes[name]?.superTypes.some(isAllowed);
  return Object.keys(nodeTypes).filter((name) => nodeTypes[name]?.kind === 'folder' && isAllowed(name));
}

function commonestType(folders: Folder[]): string | undefined {
  const counts = new Map<string, number>();
  for (const { type } of folders) counts.set(type, (counts.get(type) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
