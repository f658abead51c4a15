import { type ReactNode, useState } from 'react';
import { recordCreation } from '../actions/reorganise.ts';
import { record } from '../actions/undo.ts';
import { api, type Input, messageOf, type TrashEntry } from '../data/api.ts';
import { refresh } from '../data/live.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Check, Field } from '../ui/field.tsx';
import { FolderPicker } from '../ui/folder-picker.tsx';
import { quoted } from '../ui/format.ts';
import { Notice } from '../ui/states.tsx';

export async function restore({ id, kind, title }: TrashEntry, input: Omit<Input<'restore'>, 'id'>): Promise<void> {
  const node = await api.restore({ id, ...input });
  const message = `Restored ${quoted(node.titlePath)}.`;
  if (kind === 'folder') recordCreation(`Restore ${quoted(title)}`, [node], message);
  else record({ name: `Restore the translation ${quoted(title)}` }, message);
  await refresh();
}

/** Asks for another parent, name or title when a folder cannot be restored as it was. */
export function RestoreDialog({ entry, refusal }: { entry: TrashEntry; refusal: unknown }): ReactNode {
  const { dim } = useWorkspace();
  const [parent, setParent] = useState('');
  const [texts, setTexts] = useState({ title: '', name: '' });
  const [dropExternalIds, setDropExternalIds] = useState(false);
  const [title, name] = [texts.title.trim() || undefined, texts.name.trim() || undefined];
  const textField = (key: keyof typeof texts, label: string, was?: string): ReactNode => (
    <Field label={label}>
      {(control) => (
        <input
          {...control}
          dir="auto"
          placeholder={was}
          value={texts[key]}
          onChange={(event) => setTexts({ ...texts, [key]: event.target.value })}
        />
      )}
    </Field>
  );
  return (
    <Dialog
      title={`Restore ${quoted(entry.title)}`}
      submitLabel="Restore"
      onSubmit={() => restore(entry, { dim, parent: parent || undefined, title, name, dropExternalIds })}
    >
      <Notice tone="warning">{messageOf(refusal)}</Notice>
      <Field label="Into">
        {(control) => <FolderPicker {...control} value={parent} onChange={setParent} placeholder="Where it was" />}
      </Field>
      {textField('title', 'New title', entry.title)}
      {textField('name', 'New name', entry.path.split('/').at(-1))}
      <Check checked={dropExternalIds} onChange={setDropExternalIds}>
        Drop external ids that other folders now have
      </Check>
    </Dialog>
  );
}
