import { editedOf, recordEdits } from '../actions/edits.ts';
import { api, cache, type Folder } from '../data/api.ts';
import { replaceInBranches } from '../data/branches.ts';
import { Collision, guardedWrite } from '../data/guarded-write.ts';
import type { Workspace } from '../data/workspace.ts';
import { quoted } from '../ui/format.ts';
import { type Changes, fieldsOf, isEqual, storedValue } from './fields.ts';

/** The state of the folder when the edit began. */
export interface Edit {
  version: number;
  /** For each field that the edit changes, the value that was shown when typing began. */
  before: ReadonlyMap<string, unknown>;
}

/** Saves an edit, unless someone else has changed one of the same fields meanwhile. */
export async function saveEdit(workspace: Workspace, shown: Folder, edit: Edit, changes: Changes): Promise<Folder> {
  const [folder, dim] = [shown.id, workspace.dimToEdit(shown)];
  let before = shown;
  const saved = await guardedWrite(
    edit.version,
    (ifMatch) => api.updateFolder({ ...changes, folder, dim }, { ifMatch }),
    async () => {
      const current = await api.getFolder({ folder, dim });
      const changed = [...edit.before.keys()]
        .map((field) => [field, storedValue(current, field)] as const)
        .filter(([field, value]) => !isEqual(value, edit.before.get(field)));
      if (changed.length > 0) throw new Collision(new Map(changed));
      before = current;
      return current.version;
    },
  );
  const fields = fieldsOf(changes);
  const verb = isEqual(fields, ['title']) ? 'Retitle' : 'Edit';
  recordEdits(`${verb} ${quoted(before.title)}`, [editedOf(before, saved, fields, dim)]);
  cache.setQueryData(['folder', dim, folder], saved);
  replaceInBranches(saved, dim);
  return saved;
}
