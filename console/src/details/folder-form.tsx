import { Check, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import type { FieldSpec } from '../form/fields.ts';
import { ValueField } from '../form/value-field.tsx';
import { Button } from '../ui/button.tsx';
import { openDialog } from '../ui/dialog.tsx';
import { Section } from '../ui/section.tsx';
import { Failure } from '../ui/states.tsx';
import { PropertyDialog } from './property-dialog.tsx';
import { useFolderForm } from './use-folder-form.ts';

export function FolderForm({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const { nodeTypes } = workspace.schema;
  const shared = workspace.hasPoints;
  const types = Object.keys(nodeTypes);
  const general: FieldSpec[] = [
    { field: 'title', label: 'Title', rule: { type: 'keyword' } },
    { field: 'slug', label: 'Slug', rule: { type: 'keyword' } },
    { field: 'name', label: 'Name', rule: { type: 'keyword', shared } },
    { field: 'externalId', label: 'External id', rule: { type: 'keyword', shared } },
  ];
  if (types.length > 1)
    general.push({ field: 'type', label: 'Type', rule: { type: 'keyword', enum: types, required: true, shared } });
  const form = useFolderForm(folder, general);

  const mayChange = ({ field, rule }: FieldSpec): boolean => {
    if (field === 'title' || field === 'slug') return workspace.may('retitle', folder);
    if (field === 'name') return workspace.mayEverywhere('rename', folder);
    return rule.shared ? workspace.mayEverywhere('edit', folder) : workspace.may('edit', folder);
  };
  const fieldOf = (spec: FieldSpec): ReactNode => (
    <ValueField
      key={spec.field}
      spec={spec}
      value={form.read(spec)}
      error={form.errors.get(spec.field)}
      isLocked={!mayChange(spec)}
      onChange={(value) => form.change(spec, value)}
    />
  );
  const mayAdd = nodeTypes[form.type]?.open && workspace.may('edit', folder);
  const add = (): void => openDialog(<PropertyDialog taken={form.properties} onAdd={form.add} />);
  return (
    <form
      className="folder-form"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        form.save();
      }}
    >
      <Section title="General">{general.map(fieldOf)}</Section>
      <Section
        title="Properties"
        actions={
          mayAdd && (
            <Button icon={Plus} look="quiet" onClick={add}>
              Add property
            </Button>
          )
        }
      >
        {form.properties.map(fieldOf)}
        {form.properties.length === 0 && <p className="muted">This folder has no properties.</p>}
      </Section>
      {form.isDirty && (
        <div className="save-bar">
          <Failure error={form.failure} />
          <div className="cluster">
            <span className="grow">
              {form.errors.size > 0 ? 'Not saved. See the marked fields.' : 'Unsaved changes'}
            </span>
            <Button onClick={form.discard}>Discard</Button>
            <Button type="submit" look="primary" aria-busy={form.isSaving}>
              Save
            </Button>
          </div>
        </div>
      )}
      <p className="saved" role="status">
        {form.isSaved && (
          <>
            <Check /> Saved
          </>
        )}
      </p>
    </form>
  );
}
