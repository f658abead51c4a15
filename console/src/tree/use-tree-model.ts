import { useQueries } from '@tanstack/react-query';
import { useMemo, useRef } from 'react';
import type { Folder } from '../data/api.ts';
import { type Branch, branchQuery, cachedBranch, TOP } from '../data/branches.ts';
import { folderQuery } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { useStore } from '../state/store.ts';
import { expanded, order } from '../state/tree-state.ts';

/** A row: a folder, or a placeholder for the children of `parent` that are not loaded. */
export interface TreeNode {
  id: string;
  parent: string;
  folder?: Folder;
  /** The folder lies beyond its loaded siblings, and is shown because it leads to the current folder. */
  isBeyond?: boolean;
  error?: Error;
}

export interface TreeModel {
  nodes: Map<string, TreeNode>;
  children: Map<string, string[]>;
  branches: Map<string, Branch>;
  open: string[];
}

/** The tree's rows. Only the children of visible, expanded folders are loaded and kept up to date. */
export function useTreeModel(current: Folder | undefined): TreeModel {
  const { dim } = useWorkspace();
  const [open, sort] = [useStore(expanded), useStore(order)];
  // The previous rows stay while another point or order loads.
  const shown = useRef<TreeModel>(null);
  const branchOf = (parent: string): Branch | undefined =>
    cachedBranch({ parent, dim, sort }) ?? shown.current?.branches.get(parent);

  const steps = current ? [...current.ancestors, ...(current.kind === 'folder' ? [current] : [])] : [];
  const beyond = steps.filter(({ id }, level) => {
    const branch = branchOf(steps[level - 1]?.id ?? TOP);
    return branch?.nextCursor && !branch.items.some((item) => item.id === id);
  });
  const fetched = useQueries({
    queries: beyond.map(({ id }) => folderQuery(id, dim)),
    combine: (results) => results.flatMap(({ data }) => data ?? []),
  });

  const parents = new Set([TOP]);
  for (const parent of parents) {
    const items = [branchOf(parent)?.items ?? [], fetched.filter(({ parentId }) => (parentId ?? TOP) === parent)];
    for (const list of items) for (const { id, hasChildren } of list) if (hasChildren && open.has(id)) parents.add(id);
  }
  const loads = useQueries({
    queries: [...parents].map((parent) => branchQuery({ parent, dim, sort })),
    combine: (results) => [...parents].map((id, at) => ({ id, data: results[at]?.data, error: results[at]?.error })),
  });

  return useMemo(() => {
    const model: TreeModel = { nodes: new Map(), children: new Map(), branches: new Map(), open: [] };
    for (const { id: parent, data, error } of loads) {
      const branch = data ?? (error ? undefined : shown.current?.branches.get(parent));
      const ids: string[] = [];
      const add = (node: TreeNode): void => {
        // For a moment after a move, two lists may hold the same folder.
        if (model.nodes.has(node.id)) return;
        model.nodes.set(node.id, node);
        ids.push(node.id);
      };
      for (const folder of branch?.items ?? []) add({ id: folder.id, parent, folder });
      if (branch?.nextCursor || (error && !branch)) add({ id: `rest of ${parent}`, parent, error: error ?? undefined });
      for (const folder of fetched) {
        if ((folder.parentId ?? TOP) === parent) add({ id: folder.id, parent, folder, isBeyond: true });
      }
      if (branch) model.branches.set(parent, branch);
      if (parent !== TOP) model.open.push(parent);
      model.children.set(parent, ids);
    }
    shown.current = model;
    return model;
  }, [loads, fetched]);
}
