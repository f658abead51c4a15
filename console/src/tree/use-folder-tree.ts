import {
  buildProxiedInstance,
  type DragTarget,
  dragAndDropFeature,
  type FeatureImplementation,
  type ItemInstance,
  isOrderedDragTarget,
  selectionFeature,
  syncDataLoaderFeature,
  type TreeInstance,
  type Updater,
} from '@headless-tree/core';
import { useTree } from '@headless-tree/react';
import { useEffect, useMemo, useState } from 'react';
import { perform } from '../actions/perform.ts';
import { moveFolders } from '../actions/reorganise.ts';
import type { Folder } from '../data/api.ts';
import { TOP } from '../data/branches.ts';
import { outermost } from '../data/kinds.ts';
import { useFolder } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { adjust, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { expanded, order, treeSelection, wantsFocus } from '../state/tree-state.ts';
import type { TreeModel, TreeNode } from './use-tree-model.ts';

export const INDENT = 16;

export type Tree = TreeInstance<TreeNode>;
export type Item = ItemInstance<TreeNode>;

/** Replaces headless-tree's focusing, which polls for the row and may take the focus long after the key press. */
const focusOnRender: FeatureImplementation = { treeInstance: { updateDomFocus: () => wantsFocus.set(true) } };

/** The tree's behaviour: rows, focus, selection and dragging. The current folder follows the focus. */
export function useFolderTree(model: TreeModel): Tree {
  const workspace = useWorkspace();
  const openId = useStore(place).folder;
  const open = useFolder(openId).data;
  // While an item is open, the tree marks the folder that holds it.
  const folder = (open?.kind !== 'folder' && open?.ancestors.findLast(({ id }) => model.nodes.has(id))?.id) || openId;
  // The focus and the selection are valid only while the current folder stays the same.
  const [onRest, setOnRest] = useState({ folder, id: '' });
  const [selection, setSelection] = useState<string[]>([]);
  const restId = onRest.folder === folder && model.nodes.has(onRest.id) ? onRest.id : undefined;
  const selectedItems = useMemo(
    () => (selection.includes(folder) ? selection : [folder]).filter((id) => model.nodes.get(id)?.folder),
    [selection, folder, model],
  );
  useEffect(() => {
    const nodes = selectedItems.flatMap((id) => model.nodes.get(id)?.folder ?? []);
    if (nodes.length > 1 || treeSelection.get().nodes.length > 1)
      treeSelection.set({ nodes, clear: () => setSelection([]) });
  }, [selectedItems, model]);
  const nextSibling = (moved: Item[], target: DragTarget<TreeNode>): TreeNode | undefined => {
    if (!isOrderedDragTarget(target)) return undefined;
    const following = model.children
      .get(target.item.getId())
      ?.slice(target.childIndex, target.childIndex + moved.length + 1);
    return model.nodes.get(following?.find((id) => !moved.some((item) => item.getId() === id)) ?? '');
  };

  return useTree<TreeNode>({
    rootItemId: TOP,
    instanceBuilder: buildProxiedInstance,
    features: [syncDataLoaderFeature, selectionFeature, dragAndDropFeature, focusOnRender],
    // Each model has a new `open` array, which makes headless-tree rebuild its rows.
    state: {
      expandedItems: model.open,
      selectedItems,
      focusedItem: restId ?? (model.nodes.has(folder) ? folder : null),
    },
    dataLoader: {
      getItem: (id) => model.nodes.get(id) ?? { id, parent: TOP },
      getChildren: (id) => model.children.get(id) ?? [],
    },
    getItemName: (item) => item.getItemData().folder?.title ?? '',
    isItemFolder: (item) => !!item.getItemData().folder?.hasChildren,
    setExpandedItems: (update) => {
      // An expanded folder inside a collapsed one keeps its state.
      const hidden = [...expanded.get()].filter((id) => !model.open.includes(id));
      expanded.set(new Set([...hidden, ...updated(update, model.open)]));
    },
    setSelectedItems: (update) => setSelection(updated(update, selectedItems)),
    setFocusedItem: (update) => {
      const id = updated(update, folder) ?? '';
      const isFolder = !!model.nodes.get(id)?.folder;
      setOnRest({ folder, id: isFolder ? '' : id });
      if (isFolder) adjust({ folder: id });
    },
    indent: INDENT,
    canReorder: useStore(order) === 'position',
    canDrag: (items) => items.every((item) => mayMove(item.getItemData().folder)),
    canDrop: (items, target) => {
      const next = nextSibling(items, target);
      return (!next || !!next.folder) && mayMove(target.item.getId() === TOP ? null : target.item.getItemData().folder);
    },
    // Firefox and Safari start no drag that carries no data.
    createForeignDragObject: (items) => ({
      format: 'text/plain',
      data: items.map((item) => item.getItemName()).join('\n'),
      effectAllowed: 'move',
    }),
    onDrop: (items, target) => {
      const parent = target.item.getItemData().folder?.id ?? null;
      // Not awaited: headless-tree would take the focus back when it ends, wherever the editor is by then.
      void perform(() => moveFolders(workspace, outermost(foldersOf(items)), parent, nextSibling(items, target)?.id));
    },
  });

  function mayMove(target: Folder | null | undefined): boolean {
    return target !== undefined && workspace.mayEverywhere('move', target);
  }
}

/** The items' folders, in the order of the rows. */
export function foldersOf(items: Item[]): Folder[] {
  return items
    .toSorted((a, b) => a.getItemMeta().index - b.getItemMeta().index)
    .flatMap((item) => item.getItemData().folder ?? []);
}

function updated<Value>(update: Updater<Value>, value: Value): Value {
  return typeof update === 'function' ? (update as (before: Value) => Value)(value) : update;
}
