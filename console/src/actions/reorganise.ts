import { api, type BatchOperation, type Folder, hasCode, type Job } from '../data/api.ts';
import { runBatch } from '../data/batches.ts';
import { cachedBranch, TOP } from '../data/branches.ts';
import { nameOf } from '../data/kinds.ts';
import { refresh } from '../data/live.ts';
import type { Workspace } from '../data/workspace.ts';
import { adjust, place } from '../state/place.ts';
import { expand, order, showInTree, wantsFocus } from '../state/tree-state.ts';
import { record } from '../undo/undo.tsx';
import { trashCreated } from './remove.ts';
import { whenDone } from './when-done.ts';

const MAX_COPIES = 20;

/** The loaded siblings of a folder, the folder included. */
export function siblingsOf({ dim }: Workspace, folder: Folder, sort = order.get()): Folder[] {
  return cachedBranch({ parent: folder.parentId ?? TOP, dim, sort })?.items ?? [];
}

/** Moves the folders in one batch if they fit one. Without `before`, they go last. */
export async function moveFolders(
  workspace: Workspace,
  folders: Folder[],
  parent: string | null,
  before?: string,
): Promise<void> {
  const { dim } = workspace;
  const isAnyOpen = (): boolean => folders.some(({ id }) => id === place.get().folder);
  const wasOpen = isAnyOpen();
  // Undo runs in reverse order, so that each folder's former next sibling is already back.
  const back = folders.toReversed().map((folder): BatchOperation => {
    const siblings = siblingsOf(workspace, folder, 'position');
    const at = siblings.findIndex(({ id }) => id === folder.id);
    return { op: 'move', folder: folder.id, parent: folder.parentId, before: at < 0 ? null : siblings[at + 1]?.id };
  });
  const run = async (operations: BatchOperation[], onDone?: () => void): Promise<void> => {
    const shown = place.get().folder;
    await runBatch(operations.map((operation) => ({ ...operation, dim })));
    onDone?.();
    await refresh();
    // The focus follows the folders, unless the editor has gone elsewhere meanwhile. A drop opens its folder only
    // after the move has begun.
    if (place.get().folder === shown ? !wasOpen : !isAnyOpen()) return;
    adjust({ folder: folders[0]?.id ?? '' });
    wantsFocus.set(true);
  };
  if (parent) expand(parent);
  const forward = folders.map(({ id }): BatchOperation => ({ op: 'move', folder: id, parent, before }));
  const step = { name: `Move ${nameOf(folders)}`, undo: () => run(back), redo: () => run(forward) };
  await run(forward, () => record(step, `Moved ${nameOf(folders)}.`));
}

export async function copyFolders({ dim }: Workspace, folders: Folder[], parent: string | null): Promise<void> {
  const copies: Folder[] = [];
  const name = nameOf(folders);
  for (const folder of folders) {
    whenDone(await copyUnderFreeTitle(folder, parent, dim), `Copying ${nameOf([folder])}`, (copy: Folder) => {
      if (copies.push(copy) < folders.length) return;
      recordCreation(`Copy ${name}`, copies, `Copied ${name}.`);
      if (copy.kind === 'folder') showInTree(copy.id);
    });
  }
}

/** Notes new nodes, which undo puts into the trash. */
export function recordCreation(name: string, nodes: Folder[], message?: string): void {
  const undo = (): Promise<void> => trashCreated(nodes);
  record({ name, undo, redo: () => runBatch(nodes.map(({ id }) => ({ op: 'restore', id }))) }, message);
}

async function copyUnderFreeTitle(folder: Folder, parent: string | null, dim?: string): Promise<Folder | Job> {
  for (let nth = parent === folder.parentId ? 1 : 0; ; nth++) {
    const title = nth === 0 ? undefined : `${folder.title} (copy${nth > 1 ? ` ${nth}` : ''})`;
    try {
      return await api.copyFolder({ folder: folder.id, parent, title, dim });
    } catch (error) {
      if (!hasCode(error, 'title_taken') || nth === MAX_COPIES) throw error;
    }
  }
}
