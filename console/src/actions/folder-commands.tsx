import {
  ArrowDown,
  ArrowUp,
  CalendarClock,
  ClipboardPaste,
  Copy,
  CopyPlus,
  Eye,
  EyeOff,
  FolderInput,
  FolderPlus,
  IndentDecrease,
  IndentIncrease,
  Languages,
  Link2,
  Merge,
  Pencil,
  Scissors,
  Search,
  SquarePen,
  Trash2,
} from 'lucide-react';
import type { Folder } from '../data/api.ts';
import { isItem, nameOf, outermost } from '../data/kinds.ts';
import type { Action, Workspace } from '../data/workspace.ts';
import { BulkEditDialog } from '../selection/bulk-edit.tsx';
import { go } from '../state/place.ts';
import { createStore } from '../state/store.ts';
import { order, pane, retitling } from '../state/tree-state.ts';
import { openDialog } from '../ui/dialog.tsx';
import type { Command } from '../ui/menu.tsx';
import { toast } from '../ui/toasts.tsx';
import { CreateDialog } from './create-dialog.tsx';
import { deleteFolders } from './delete.tsx';
import { LinkDialog } from './link-dialog.tsx';
import { MergeDialog } from './merge-dialog.tsx';
import { perform } from './perform.ts';
import { PlaceDialog } from './place-dialog.tsx';
import { copyFolders, moveFolders, siblingsOf } from './reorganise.ts';
import { ScheduleDialog, setHidden } from './schedule.tsx';

type Offer = Command | false | null | undefined;

export const clipboard = createStore<{ folders: Folder[]; isCut: boolean } | null>(null);

/** The commands that the caller may run on these folders. Menus and keys share them. */
export function folderCommands(workspace: Workspace, nodes: Folder[]): Command[] {
  const folders = outermost(nodes);
  const only = nodes.length === 1 && nodes[0]?.kind === 'folder' ? nodes[0] : undefined;
  const isHidden = nodes.every(({ schedule }) => schedule?.hidden);
  const mayAll = (action: Action): boolean => folders.every((folder) => workspace.mayEverywhere(action, folder));
  const mayCopy = mayAll('read') && workspace.maySomewhere('create');
  const place = (mode: 'move' | 'copy') => (): void => openDialog(<PlaceDialog mode={mode} folders={folders} />);
  const hold = (isCut: boolean) => (): void => {
    clipboard.set({ folders, isCut });
    toast({ text: `Paste ${nameOf(folders)} into another folder to ${isCut ? 'move' : 'copy'}.` });
  };
  const groups: Offer[][] = [
    only ? editCommands(workspace, only) : [],
    [
      mayAll('move') && { label: 'Move to…', icon: FolderInput, run: place('move'), isProminent: true },
      mayCopy && { label: 'Copy to…', icon: CopyPlus, run: place('copy') },
      mayAll('move') && { label: 'Cut', icon: Scissors, key: 'Ctrl+X', run: hold(true) },
      mayCopy && { label: 'Copy', icon: Copy, key: 'Ctrl+C', run: hold(false) },
      only && pasteCommand(workspace, only),
      nodes.every(isItem) &&
        workspace.maySomewhere('associate') && {
          label: 'Link to…',
          icon: Link2,
          isProminent: true,
          run: () => openDialog(<LinkDialog items={nodes} />),
        },
      only &&
        mayAll('delete') && { label: 'Merge into…', icon: Merge, run: () => openDialog(<MergeDialog folder={only} />) },
    ],
    [
      nodes.every((node) => workspace.may('edit', node)) && {
        label: 'Edit…',
        icon: SquarePen,
        isProminent: true,
        run: () => openDialog(<BulkEditDialog nodes={nodes} />),
      },
      mayAll('edit') && {
        label: isHidden ? 'Show' : 'Hide',
        icon: isHidden ? Eye : EyeOff,
        isProminent: true,
        run: () => perform(() => setHidden(workspace, nodes, !isHidden)),
      },
      mayAll('edit') && {
        label: 'Schedule…',
        icon: CalendarClock,
        run: () => openDialog(<ScheduleDialog nodes={nodes} />),
      },
    ],
    only && mayAll('move') ? stepCommands(workspace, only) : [],
    only?.hasChildren ? lookCommands(workspace, only) : [],
    [
      mayAll('delete') && {
        label: 'Delete',
        icon: Trash2,
        key: 'Delete',
        isProminent: true,
        run: () => perform(() => deleteFolders(workspace, folders)),
      },
    ],
  ];
  return groups.flatMap((group) =>
    group.filter((offer) => !!offer).map((command, index) => ({ ...command, startsGroup: index === 0 })),
  );
}

function editCommands(workspace: Workspace, folder: Folder): Offer[] {
  const retitle = (): void => {
    pane.set('tree');
    retitling.set(folder.id);
  };
  return [
    workspace.may('create', folder) && {
      label: 'New folder inside',
      icon: FolderPlus,
      key: '+',
      run: () => openDialog(<CreateDialog parent={folder} />),
    },
    workspace.may('retitle', folder) && { label: 'Retitle', icon: Pencil, key: 'F2', run: retitle },
  ];
}

function pasteCommand(workspace: Workspace, target: Folder): Offer {
  const held = clipboard.get();
  if (!held || !workspace.mayEverywhere(held.isCut ? 'move' : 'create', target)) return null;
  const paste = async (): Promise<void> => {
    if (held.isCut) {
      await moveFolders(workspace, held.folders, target.id);
      return clipboard.set(null);
    }
    // Pasting a copied folder onto itself makes a duplicate beside it.
    const isOriginal = held.folders.some(({ id }) => id === target.id);
    await copyFolders(workspace, held.folders, isOriginal ? target.parentId : target.id);
  };
  return { label: 'Paste', icon: ClipboardPaste, key: 'Ctrl+V', run: () => perform(paste) };
}

/** Moves a folder by one step: the keyboard's equivalent of dragging. */
function stepCommands(workspace: Workspace, folder: Folder): Offer[] {
  const siblings = siblingsOf(workspace, folder);
  const at = siblings.findIndex(({ id }) => id === folder.id);
  const [above, below] = at < 0 ? [] : [siblings[at - 1], siblings[at + 1]];
  const isManual = order.get() === 'position';
  const move = (parent: string | null, before?: string) => (): Promise<void> =>
    perform(() => moveFolders(workspace, [folder], parent, before));
  const outer = folder.ancestors.at(-2);
  const outside = outer && {
    id: outer.id,
    path: folder.path.split('/').slice(0, -2).join('/'),
    ancestors: folder.ancestors.slice(0, -2),
  };
  return [
    isManual && above && { label: 'Move up', icon: ArrowUp, key: 'Alt+Up', run: move(folder.parentId, above.id) },
    isManual &&
      below && {
        label: 'Move down',
        icon: ArrowDown,
        key: 'Alt+Down',
        run: move(folder.parentId, siblings[at + 2]?.id),
      },
    above && { label: 'Move into the folder above', icon: IndentIncrease, key: 'Alt+Right', run: move(above.id) },
    folder.parentId !== null &&
      workspace.mayEverywhere('move', outside ?? null) && {
        label: 'Move out of the parent',
        icon: IndentDecrease,
        key: 'Alt+Left',
        run: move(outer?.id ?? null),
      },
  ];
}

function lookCommands({ hasPoints }: Workspace, { id }: Folder): Offer[] {
  const translate = (): void => {
    go({ view: 'translate', folder: id });
    pane.set('main');
  };
  return [
    { label: 'Search inside', icon: Search, run: () => go({ view: 'search', under: id }) },
    hasPoints && { label: 'Translate', icon: Languages, run: translate },
  ];
}
