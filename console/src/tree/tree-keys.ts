import type { KeyboardEvent } from 'react';
import { clipboard, folderCommands } from '../actions/folder-commands.tsx';
import type { Workspace } from '../data/workspace.ts';
import { type Command, keyOf, openMenu } from '../ui/menu.tsx';
import { foldersOf, type Item, type Tree } from './use-folder-tree.ts';

/** Letters typed within this time of each other form one word. */
const WORD_MS = 700;
const PAGE_ROWS = 20;

let word = { text: '', at: 0 };

/** The commands for the selection if it includes the item, else for the item alone. */
export function commandsAt(workspace: Workspace, item: Item): Command[] {
  const folders = foldersOf(item.isSelected() ? item.getTree().getSelectedItems() : [item]);
  return folders.length > 0 ? folderCommands(workspace, folders) : [];
}

/** Selects from the far end of the present selection to the item. */
export function selectUpTo(item: Item): void {
  const tree = item.getTree();
  const indexOf = (row: Item): number => row.getItemMeta().index;
  const [from, to] = [indexOf(tree.getSelectedItems()[0] ?? item), indexOf(item)];
  const rows = tree.getItems().slice(Math.min(from, to), Math.max(from, to) + 1);
  tree.setSelectedItems((from > to ? rows.reverse() : rows).map((row) => row.getId()));
}

/** The keys of the ARIA tree pattern, and those of the commands. */
export function onTreeKey(
  event: KeyboardEvent,
  workspace: Workspace,
  tree: Tree,
  activate: (item: Item) => void,
): void {
  if (event.target instanceof HTMLInputElement) return;
  const item = tree.getFocusedItem();
  const [key, items, { index, level }] = [keyOf(event), tree.getItems(), item.getItemMeta()];
  const visit = (next: Item | undefined, isSelecting = event.shiftKey): void => {
    if (!next) return;
    if (isSelecting) selectUpTo(next);
    else tree.setSelectedItems([]);
    next.setFocused();
    tree.updateDomFocus();
  };
  const openActions = (): void => openMenu(commandsAt(workspace, item), event.target as Element);
  const handlers: Record<string, (() => unknown) | false> = {
    Down: () => visit(items[index + 1]),
    Up: () => visit(items[index - 1]),
    Right: () => (item.isExpanded() ? visit(item.getChildren()[0]) : item.expand()),
    Left: () => (item.isExpanded() ? item.collapse() : level > 0 && visit(item.getParent())),
    Home: () => visit(items[0]),
    End: () => visit(items.at(-1)),
    PageDown: () => visit(items[index + PAGE_ROWS] ?? items.at(-1)),
    PageUp: () => visit(items[index - PAGE_ROWS] ?? items[0]),
    Enter: () => activate(item),
    Escape: () => clipboard.set(null),
    ContextMenu: openActions,
    F10: event.shiftKey && openActions,
  };
  const handler = handlers[key] || commandsAt(workspace, item).find((offered) => offered.key === key)?.run;
  if (handler) handler();
  else if (key.length === 1 && key !== '/') visit(typedTo(event, items, index), false);
  // Alt+Left must not trigger the browser's Back when the move is not possible.
  else if (!/^Alt\+(Left|Right)$/.test(key)) return;
  event.preventDefault();
}

/** The next row whose title starts with what is being typed. */
function typedTo({ key, timeStamp }: KeyboardEvent, items: Item[], from: number): Item | undefined {
  const isGoingOn = timeStamp - word.at < WORD_MS;
  word = { text: (isGoingOn ? word.text : '') + key.toLowerCase(), at: timeStamp };
  const start = isGoingOn ? from : from + 1;
  return [...items.slice(start), ...items.slice(0, start)].find((item) =>
    item.getItemName().toLowerCase().startsWith(word.text),
  );
}
