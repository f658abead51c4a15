import type { ReactNode } from 'react';
import { Dialog } from '../ui/dialog.tsx';
import { Key } from '../ui/menu.tsx';

const SHORTCUTS = {
  Search: ['/'],
  'Walk the tree': ['↑', '↓', '←', '→', 'Home', 'End'],
  'Jump to a title': ['A…Z'],
  'Select several': ['Shift+↑', 'Shift+↓'],
  'New folder inside': ['+'],
  Retitle: ['F2'],
  Reorder: ['Alt+↑', 'Alt+↓'],
  'Move out of the parent, or into the folder above': ['Alt+←', 'Alt+→'],
  'Cut, copy, paste': ['Ctrl+X', 'Ctrl+C', 'Ctrl+V'],
  Delete: ['Delete'],
  'Undo, redo': ['Ctrl+Z', 'Ctrl+Shift+Z'],
  'In a folder: select one, select all': ['Space', 'Ctrl+A'],
  'All actions': ['Shift+F10'],
};

export function Shortcuts(): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts">
      <dl className="shortcuts">
        {Object.entries(SHORTCUTS).map(([action, keys]) => (
          <div key={action}>
            <dt className="grow">{action}</dt>
            <dd>
              {keys.map((key) => (
                <Key key={key}>{key}</Key>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
