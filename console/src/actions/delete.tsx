import type { ReactNode } from 'react';
import { api, type Folder, hasCode, type Output } from '../data/api.ts';
import { runBatch } from '../data/batches.ts';
import { LISTED_KINDS, nameOf } from '../data/kinds.ts';
import { refresh } from '../data/live.ts';
import type { Workspace } from '../data/workspace.ts';
import { adjust, place } from '../state/place.ts';
import { expand, expanded, showInTree, wantsFocus } from '../state/tree-state.ts';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { counted, listed } from '../ui/format.ts';
import { Notice } from '../ui/states.tsx';
import { toast } from '../ui/toasts.tsx';
import { record } from '../undo/undo.tsx';
import { removeAndLeave } from './remove.ts';
import { siblingsOf } from './reorganise.ts';

/** A count that takes longer than this says that it is under way. */
const QUIET_COUNT_MS = 400;

interface Deletion {
  workspace: Workspace;
  nodes: Folder[];
  /** What lies below the nodes, in words, or empty. */
  inside: string;
  /** A file among the nodes is in use. */
  force?: true;
}

/** Deletes at once what is empty and can be undone. Otherwise it first says what goes with it, and asks. */
export async function deleteFolders(workspace: Workspace, nodes: Folder[]): Promise<void> {
  const deletion = { workspace, nodes, inside: describe(await countBelow(nodes)) };
  if (deletion.inside || !mayRestore(deletion)) openDialog(<DeleteDialog {...deletion} />);
  else await trash(deletion);
}

async function countBelow(nodes: Folder[]): Promise<Output<'countBelow'>> {
  let dismiss: (() => void) | undefined;
  const timer = setTimeout(() => {
    dismiss = toast({ text: `Counting what is inside ${nameOf(nodes)}…` });
  }, QUIET_COUNT_MS);
  try {
    return await api.countBelow({ folders: nodes.map(({ id }) => id) });
  } finally {
    clearTimeout(timer);
    dismiss?.();
  }
}

/** Such as "3 folders and 12 files". */
function describe(counts: Output<'countBelow'>): string {
  const parts = LISTED_KINDS.filter((kind) => counts[kind] > 0).map((kind) => counted(counts[kind], kind));
  if (counts.content > 0) parts.push(counted(counts.content, 'content element'));
  return counts.complete ? listed(parts) : `more than ${listed(parts) || 'can be counted'}`;
}

function mayRestore({ workspace, nodes }: Deletion): boolean {
  return nodes.every((node) => workspace.mayEverywhere('restore', node));
}

function DeleteDialog(deletion: Deletion): ReactNode {
  const { nodes, inside, force } = deletion;
  return (
    <Dialog
      title={`Delete ${nameOf(nodes)}?`}
      submitLabel={force ? 'Delete anyway' : 'Delete'}
      isDangerous
      onSubmit={() => trash(deletion)}
    >
      {inside && (
        <p>
          What is inside goes to the trash too: <b>{inside}</b>.
        </p>
      )}
      {force && (
        <p>
          {nodes.length > 1 ? 'A file among these' : 'This file'} is still in use. What refers to it will show nothing
          while it is in the trash.
        </p>
      )}
      {!mayRestore(deletion) && (
        <Notice tone="warning">You cannot undo this: your role may not restore from the trash.</Notice>
      )}
    </Dialog>
  );
}

/** Resolves to `false` when it has asked about a file in use instead. */
async function trash(deletion: Deletion): Promise<boolean> {
  const { workspace, nodes, inside, force } = deletion;
  const { dim } = workspace;
  const [first] = nodes;
  if (!first) return true;
  const ids = nodes.map(({ id }) => id);
  const siblings = siblingsOf(workspace, first).map(({ id }) => id);
  const at = siblings.indexOf(first.id);
  const neighbours = at < 0 ? [] : [...siblings.slice(at), siblings[at - 1]];
  const isOpen = ids.includes(place.get().folder) && place.get().view !== 'search';
  const wereExpanded = ids.filter((id) => expanded.get().has(id));

  const deleteAll = (): Promise<void> =>
    runBatch(ids.map((folder) => ({ op: 'delete', folder, dim, recursive: true, force })));
  const leave = (open: Folder | undefined): void => {
    if (!open) return;
    adjust({ folder: neighbours.find((id) => id && !ids.includes(id)) ?? first.parentId ?? '' });
    wantsFocus.set(true);
  };
  const remove = (): Promise<void> => removeAndLeave(nodes, deleteAll, leave);
  const restore = async (): Promise<void> => {
    await runBatch(ids.map((id) => ({ op: 'restore', id, dim })));
    await refresh();
    expand(...wereExpanded);
    if (isOpen) showInTree(first.id);
  };
  try {
    await remove();
  } catch (error) {
    if (!hasCode(error, 'in_use')) throw error;
    openDialog(<DeleteDialog {...deletion} force />);
    return false;
  }
  record(
    { name: `Delete ${nameOf(nodes)}`, undo: mayRestore(deletion) ? restore : undefined, redo: remove },
    `Moved ${nameOf(nodes)} to the trash${inside && `, with ${inside} inside`}.`,
  );
  return true;
}
