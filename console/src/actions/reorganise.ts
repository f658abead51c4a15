import { api, type BatchOperation, type Folder, hasCode, type Job } from '../data/api.ts';
import { cachedBranch, TOP } from '../data/branches.ts';
import { refresh } from '../data/live.ts';
import type { Workspace } from '../data/workspace.ts';
import { adjust } from '../state/place.ts';
import { expand, order, showInTree, wantsFocus } from '../state/tree-state.ts';
import { counted, quoted } from '../ui/format.ts';
import { toast } from '../ui/toasts.tsx';
import { offerUndo, whenDone } from './perform.ts';

const MAX_COPIES = 20;

export function nameOf(folders: Folder[]): string {
  return folders.length === 1 && folders[0] ? quoted(folders[0].title) : counted(folders.length, 'folder');
}

/** The loaded siblings of a folder, the folder included. */
export function siblingsOf({ dim }: Workspace, folder: Folder, sort = order.get()): Folder[] {
  return cachedBranch({ parent: folder.parentId ?? TOP, dim, sort })?.items ?? [];
}

/** Moves the folders in one batch, all or none. Without `before`, they go last. */
export async function moveFolders(
  workspace: Workspace,
  folders: Folder[],
  parent: string | null,
  before?: string,
): Promise<void> {
  const { dim } = workspace;
  // Undo runs in reverse order, so that each folder's former next sibling is already back.
  const back = folders.toReversed().map((folder): BatchOperation => {
    const siblings = siblingsOf(workspace, folder, 'position');
    const at = siblings.findIndex(({ id }) => id === folder.id);
    return { op: 'move', folder: folder.id, parent: folder.parentId, before: at < 0 ? null : siblings[at + 1]?.id };
  });
  const run = async (operations: BatchOperation[]): Promise<void> => {
    await api.batch({ dim, operations });
    await refresh();
    adjust({ folder: folders[0]?.id ?? '' });
    wantsFocus.set(true);
  };
  if (parent) expand(parent);
  await run(folders.map(({ id }) => ({ op: 'move', folder: id, parent, before })));
  offerUndo(`Moved ${nameOf(folders)}.`, () => run(back));
}

export async function copyFolders({ dim }: Workspace, folders: Folder[], parent: string | null): Promise<void> {
  for (const folder of folders) {
    whenDone(await copyUnderFreeTitle(folder, parent, dim), `Copying ${nameOf([folder])}`, (copy: Folder) => {
      toast({ text: `Copied ${nameOf([folder])}.` });
      showInTree(copy.id);
    });
  }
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

export async function deleteFolders(workspace: Workspace, folders: Folder[]): Promise<void> {
  const { dim } = workspace;
  const [first] = folders;
  if (!first) return;
  const ids = folders.map(({ id }) => id);
  const siblings = siblingsOf(workspace, first).map(({ id }) => id);
  const at = siblings.indexOf(first.id);
  const neighbours = at < 0 ? [] : [...siblings.slice(at), siblings[at - 1]];

  await api.batch({ dim, operations: ids.map((folder) => ({ op: 'delete', folder, recursive: true })) });
  adjust({ folder: neighbours.find((id) => id && !ids.includes(id)) ?? first.parentId ?? '' });
  wantsFocus.set(true);
  const contents = folders.some(({ hasChildren }) => hasChildren) ? ', with all that is inside,' : '';
  const text = `Moved ${nameOf(folders)}${contents} to the trash.`;
  if (!folders.every((folder) => workspace.mayEverywhere('restore', folder))) return void toast({ text });
  offerUndo(text, async () => {
    await api.batch({ dim, operations: ids.map((id) => ({ op: 'restore', id })) });
    await refresh();
    showInTree(first.id);
  });
}
