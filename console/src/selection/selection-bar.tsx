import { Ellipsis, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { folderCommands } from '../actions/folder-commands.tsx';
import type { Folder } from '../data/api.ts';
import { tallyOf } from '../data/kinds.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Button } from '../ui/button.tsx';
import { openMenu } from '../ui/menu.tsx';
import type { Selection } from './use-selection.ts';
import { MAX_SELECTED } from './use-selection.ts';

interface Props {
  nodes: Folder[];
  onClear(): void;
}

/** Says how many are selected, and acts on all of them. */
export function SelectionBar({ nodes, onClear }: Props): ReactNode {
  const workspace = useWorkspace();
  if (nodes.length === 0) return null;
  const commands = folderCommands(workspace, nodes);
  return (
    <section className="selection-bar" aria-label="Selection">
      <Button icon={X} label="Clear the selection" onClick={onClear} />
      <b className="grow" role="status">
        {tallyOf(nodes)} selected{nodes.length === MAX_SELECTED && ', the most at once'}
      </b>
      {commands
        .filter(({ isProminent }) => isProminent)
        .map(({ label, icon, run }) => (
          <Button key={label} icon={icon} look="quiet" label={label} onClick={run}>
            <span>{label}</span>
          </Button>
        ))}
      <Button
        icon={Ellipsis}
        label="More actions"
        aria-haspopup="menu"
        onClick={(event) => openMenu(commands, event.currentTarget)}
      />
    </section>
  );
}

export function SelectBox({
  node,
  selection,
  tabIndex,
}: {
  node: Folder;
  selection: Selection;
  tabIndex?: number;
}): ReactNode {
  return (
    <label className="select-box">
      <input
        type="checkbox"
        tabIndex={tabIndex}
        aria-label={`Select ${node.title}`}
        checked={selection.has(node.id)}
        onChange={({ nativeEvent }) => selection.toggle(node.id, (nativeEvent as MouseEvent).shiftKey)}
      />
    </label>
  );
}
