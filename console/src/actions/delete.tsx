import { api, type Folder, hasCode } from '../data/api.ts';
import { LISTED_KINDS, nameOf } from '../data/kinds.ts';
import { knownSeq, refresh } from '../data/live.ts';
import type { Workspace } from '../data/workspace.ts';
import { adjust, place } from '../state/place.ts';
import { showInTree, wantsFocus } from '../state/tree-state.ts';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { counted } from '../ui/format.ts';
import { siblingsOf } from './reorganise.ts';
import { record, runBatch } from './undo.ts';

const COUNT_PATIENCE_MS = 3000;
/** What is inside is counted for up to this many folders, with a search for each. */
const MAX_COUNTED = 20;

export async function deleteFolders(workspace: Workspace, nodes: Folder[], force?: true): Promise<void> {
  const { dim } = workspace;
  const [first] = nodes;
  if (!first) return;
  const ids = nodes.map(({ id }) => id);
  const siblings = siblingsOf(workspace, first).map(({ id }) => id);
  const at = siblings.indexOf(first.id);
  const neighbours = at < 0 ? [] : [...siblings.slice(at), siblings[at - 1]];
  const inside = await describeInside(nodes, dim);
  const isOpen = ids.includes(place.get().folder) && place.get().view !== 'search';

  const remove = async (): Promise<void> => {
    await runBatch(ids.map((folder) => ({ op: 'delete', folder, dim, recursive: true, force })));
    if (!ids.includes(place.get().folder)) return;
    adjust({ folder: neighbours.find((id) => id && !ids.includes(id)) ?? first.parentId ?? '' });
    wantsFocus.set(true);
  };
  const restore = async (): Promise<void> => {
    await runBatch(ids.map((id) => ({ op: 'restore', id, dim })));
    await refresh();
    if (isOpen) showInTree(first.id);
  };
  try {
    await remove();
  } catch (error) {
    if (!hasCode(error, 'in_use')) throw error;
    return openDialog(
      <Dialog
        title={`Delete ${nameOf(nodes)}?`}
        submitLabel="Delete anyway"
        isDangerous
        onSubmit={() => deleteFolders(workspace, nodes, true)}
      >
        <p>A file among these is still in use. What refers to it will show nothing while it is in the trash.</p>
      </Dialog>,
    );
  }
  const mayRestore = nodes.every((node) => workspace.mayEverywhere('restore', node));
  record(
    { name: `Delete ${nameOf(nodes)}`, undo: mayRestore ? restore : undefined, redo: remove },
    `Moved ${nameOf(nodes)} to the trash${inside && `, with ${inside}`}.`,
  );
}

/** Such as "3 folders and 12 files inside". Deleting does not depend on search, so without it there is no figure. */
async function describeInside(nodes: Folder[], dim: string | undefined): Promise<string> {
  const folders = nodes.filter(({ kind }) => kind === 'folder');
  if (folders.length > MAX_COUNTED) return 'all that is inside';
  const signal = AbortSignal.timeout(COUNT_PATIENCE_MS);
  const countOf = async (kind: (typeof LISTED_KINDS)[number]): Promise<string> => {
    const answers = await Promise.all(
      folders.map(({ id }) => api.search({ under: id, dim, kind, limit: 0, minSeq: knownSeq() }, { signal })),
    );
    const total = answers.reduce((sum, answer) => sum + answer.total, 0);
    return total > 0 ? counted(total, kind) : '';
  };
  try {
    const [subfolders, ...items] = await Promise.all(LISTED_KINDS.map(countOf));
    const held = items.filter(Boolean).join(' and ');
    // Search counts linked items too, and those only lose their link.
    return [subfolders && `${subfolders} inside`, held && `${held} kept or linked there`].filter(Boolean).join(' and ');
  } catch {
    return 'all that is inside';
  }
}
