import { cache, type Folder } from '../data/api.ts';
import { runBatch } from '../data/batches.ts';
import { holdReloads } from '../data/live.ts';
import { adjust, place } from '../state/place.ts';
import { collapse } from '../state/tree-state.ts';

/**
 * Runs a write that takes nodes out of the tree. The journal may tell of the write before its answer does, so reloads
 * wait until `leave` has taken the page off those nodes. `leave` is given the one that is open or holds the open node.
 */
export function removeAndLeave<Result>(
  nodes: Folder[],
  remove: () => Promise<Result>,
  leave: (open: Folder | undefined) => void,
): Promise<Result> {
  return holdReloads(async () => {
    const result = await remove();
    const path = openPath();
    leave(nodes.find(({ id }) => path.has(id)));
    collapse(...nodes.map(({ id }) => id));
    return result;
  });
}

/** Undoes the making of nodes: they go to the trash, at every point. */
export function trashCreated(nodes: Folder[]): Promise<void> {
  return removeAndLeave(
    nodes,
    () => runBatch(nodes.map(({ id }) => ({ op: 'delete', folder: id, recursive: true }))),
    (open) => open && adjust({ folder: open.parentId ?? '' }),
  );
}

/** The ids of the open node and of the folders above it. */
function openPath(): Set<string> {
  const { folder } = place.get();
  const shown = cache.getQueriesData<Folder>({ queryKey: ['folder'], type: 'active' });
  const ancestors = shown.find(([, node]) => node?.id === folder)?.[1]?.ancestors ?? [];
  return new Set([folder, ...ancestors.map(({ id }) => id)]);
}
