import { type ReactNode, useState } from 'react';
import type { Folder } from '../data/api.ts';
import { nameOf } from '../data/kinds.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Check, Field } from '../ui/field.tsx';
import { FolderPicker } from '../ui/folder-picker.tsx';
import { capitalized } from '../ui/format.ts';
import { copyFolders, moveFolders } from './reorganise.ts';

/** The dialog that moves or copies folders to a target, which is searched by its title. */
export function PlaceDialog({ mode, folders }: { mode: 'move' | 'copy'; folders: Folder[] }): ReactNode {
  const workspace = useWorkspace();
  const [parent, setParent] = useState<string | null>('');
  return (
    <Dialog
      title={`${capitalized(mode)} ${nameOf(folders)}`}
      submitLabel={capitalized(mode)}
      canSubmit={parent !== ''}
      onSubmit={() => (mode === 'move' ? moveFolders : copyFolders)(workspace, folders, parent)}
    >
      <Field label="Into">
        {(control) => (
          <FolderPicker {...control} value={parent ?? ''} onChange={setParent} disabled={parent === null} />
        )}
      </Field>
      {workspace.mayEverywhere(mode === 'move' ? 'move' : 'create', null) && (
        <Check checked={parent === null} onChange={(isTop) => setParent(isTop ? null : '')}>
          To the top level
        </Check>
      )}
    </Dialog>
  );
}
