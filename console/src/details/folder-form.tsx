import { Check, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import type { FieldSpec } from '../form/fields.ts';
import { SaveBar } from '../form/save-bar.tsx';
import { ValueField } from '../form/value-field.tsx';
import { Button } from '../ui/button.tsx';
import { openDialog } from '../ui/dialog.tsx';
import { Section } from '../ui/section.tsx';
import { PropertyDialog } from './property-dialog.tsx';
import { useFolderForm } from './use-folder-form.ts';

export function FolderForm({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const { nodeTypes } = workspace.schema;
  const shared = workspace.hasPoints;
  const types = Object.keys(nodeTypes).filter((name) => nodeTypes[name]?.kind === folder.kind);
  const general: FieldSpec[] = [
    { field: 'title', label: 'Title', rule: { type: 'keyword' } },
    { field: 'aliases', label: 'Aliases', rule: { type: 'keyword', list: true } },
    { field: 'slug', label: 'Slug', rule: { type: 'keyword' } },
    { field: 'name', label: 'Name', rule: { type: 'keyword', shared } },
    { field: 'externalId', label: 'External id', rule: { type: 'keyword', shared } },
  ];
  if (types.length > 1)
    general.push({ field: 'type', label: 'Type', rule: { type: 'keyword', enum: types, required: true, shared } });
  const form = useFolderForm(folder, general);

  const mayChange = ({ field, rule }: FieldSpec): boolean => {
    if (['title', 'slug', 'aliases'].includes(field)) return workspace.may('retitle', folder);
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
        {form.properties.length === 0 && <p className="muted">No properties yet.</p>}
      </Section>
      {form.isDirty && (
        <SaveBar error={form.failure} isSaving={form.isSaving} onDiscard={form.discard}>
          {form.errors.size > 0 ? 'Not saved. See the marked fields.' : 'Unsaved changes'}
        </SaveBar>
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
