import { useVirtualizer } from '@tanstack/react-virtual';
import { EyeOff, Folder as FolderIcon, Link2, Package, Pilcrow } from 'lucide-react';
import type { KeyboardEvent, MouseEvent } from 'react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { folderCommands } from '../actions/folder-commands.tsx';
import { visibilityOf } from '../actions/schedule.tsx';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { isDrawn, renditionUrl } from '../files/urls.ts';
import type { Selection } from '../selection/use-selection.ts';
import { Link } from '../ui/link.tsx';
import { type Command, keyOf, openMenu } from '../ui/menu.tsx';
import { Title } from '../ui/text.tsx';

/** What the grid and the table share. */
export interface ListProps {
  nodes: Folder[];
  /** The folder whose contents these are. A node with another parent is linked to it. */
  homeId: string | null;
  total: number;
  selection: Selection;
  more?(): void;
}

const ICONS = { folder: FolderIcon, record: Package, content: Pilcrow };

export function Thumbnail({ node }: { node: Folder }): ReactNode {
  const { dim } = useWorkspace();
  const Icon = node.kind === 'file' ? null : ICONS[node.kind];
  return (
    <span className={`thumbnail ${node.kind}-kind`} data-icon={!isDrawn(node) || undefined}>
      {Icon ? <Icon /> : <img alt="" loading="lazy" decoding="async" src={renditionUrl(node, 'thumbnail', dim)} />}
    </span>
  );
}

export function EntryLink({
  node,
  homeId,
  tabIndex,
  children,
}: {
  node: Folder;
  homeId: string | null;
  tabIndex: number;
  children?: ReactNode;
}): ReactNode {
  return (
    <Link className="entry" to={{ folder: node.id }} tabIndex={tabIndex} title={node.title} draggable={false}>
      <Thumbnail node={node} />
      <span className="entry-title">
        {node.parentId !== homeId && <Link2 aria-label="Linked:" />}
        {!node.live && <EyeOff aria-label={`${visibilityOf(node)}:`} />}
        <Title folder={node} />
      </span>
      {children}
    </Link>
  );
}

interface Entries {
  scroller: React.RefObject<HTMLDivElement | null>;
  /** The rows in view. */
  rows: { index: number; start: number; end: number }[];
  height: number;
  /** Only one entry is a stop of the Tab key. The arrows lead to the others. */
  tabIndexOf(index: number): number;
  handlers: { onKeyDown(event: KeyboardEvent): void; onContextMenu(event: MouseEvent): void };
}

/** Virtual rows of `perRow` entries, with their keys and menus. Each entry's element has its index as `data-entry`. */
export function useEntries({ nodes, selection, more }: ListProps, perRow: number, rowHeight: number): Entries {
  const workspace = useWorkspace();
  const scroller = useRef<HTMLDivElement>(null);
  const [active, setActive] = useState(0);
  const wanted = useRef<number>(null);
  const count = Math.ceil(nodes.length / perRow);
  const list = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: Math.ceil(8 / perRow),
  });
  const rows = list.getVirtualItems();
  const [first, last] = [(rows[0]?.index ?? 0) * perRow, ((rows.at(-1)?.index ?? 0) + 1) * perRow - 1];
  const isNearEnd = last + 60 >= nodes.length;
  useEffect(() => {
    if (isNearEnd) more?.();
  }, [isNearEnd, more]);
  useEffect(() => {
    const link = scroller.current?.querySelector<HTMLElement>(`[data-entry="${wanted.current}"] .entry`);
    if (link) wanted.current = null;
    link?.focus();
  });

  const indexOf = ({ target }: { target: EventTarget }): number =>
    Number((target as Element).closest<HTMLElement>('[data-entry]')?.dataset.entry);
  const commandsFor = (node: Folder): Command[] =>
    folderCommands(workspace, selection.has(node.id) ? selection.nodes : [node]).filter(({ key }) => key !== 'F2');
  const onKeyDown = (event: KeyboardEvent): void => {
    const [index, key] = [indexOf(event), keyOf(event)];
    const node = nodes[index];
    if (!node) return;
    const visit = (to: number) => (): void => {
      const next = nodes[to];
      if (!next) return;
      if (event.shiftKey) selection.add([node, next]);
      wanted.current = to;
      setActive(to);
      list.scrollToIndex(Math.floor(to / perRow));
      scroller.current?.querySelector<HTMLElement>(`[data-entry="${to}"] .entry`)?.focus();
    };
    const handlers: Record<string, (() => unknown) | undefined> = {
      Right: visit(index + 1),
      Left: visit(index - 1),
      Down: visit(index + perRow),
      Up: visit(index - perRow),
      Home: visit(0),
      End: visit(nodes.length - 1),
      ' ': () => selection.toggle(node.id, event.shiftKey),
      'Ctrl+A': selection.selectAll,
      Escape: selection.clear,
      F10: () => openMenu(commandsFor(node), event.target as Element),
    };
    const handler = handlers[key] ?? commandsFor(node).find((command) => command.key === key)?.run;
    if (!handler) return;
    event.preventDefault();
    handler();
  };
  const onContextMenu = (event: MouseEvent): void => {
    const node = nodes[indexOf(event)];
    if (!node) return;
    event.preventDefault();
    openMenu(commandsFor(node), { x: event.clientX, y: event.clientY });
  };
  const stop = active >= first && active <= Math.min(last, nodes.length - 1) ? active : first;
  return {
    scroller,
    rows,
    height: count * rowHeight,
    tabIndexOf: (index) => (index === stop ? 0 : -1),
    handlers: { onKeyDown, onContextMenu },
  };
}
