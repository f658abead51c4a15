import * as Menu from '@radix-ui/react-dropdown-menu';
import type { LucideIcon } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createStore, useStore } from '../state/store.ts';

export interface Command {
  label: string;
  icon: LucideIcon;
  /** The key that runs the command in the tree, as `keyOf` writes it. */
  key?: string;
  startsGroup?: boolean;
  /** The selection bar has a button for it. */
  isProminent?: boolean;
  run(): unknown;
}

interface Opened {
  commands: Command[];
  x: number;
  y: number;
  opener: Element | null;
}

const MARGIN = 8;
const IS_APPLE = /Mac|iP/.test(navigator.platform);
const opened = createStore<Opened | null>(null);

/** Opens the menu at a position, or below an element. */
export function openMenu(commands: Command[], at: Element | { x: number; y: number }): void {
  const box = at instanceof Element ? at.getBoundingClientRect() : new DOMRect(at.x, at.y);
  if (commands.length > 0) opened.set({ commands, x: box.left, y: box.bottom + 2, opener: document.activeElement });
}

export function keyOf({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key.replace('Arrow', '');
  if (metaKey && key === 'Backspace') return 'Delete';
  return `${ctrlKey || metaKey ? 'Ctrl+' : ''}${altKey ? 'Alt+' : ''}${name}`;
}

/** Whether a key goes to a text field or a dialog, and so is no shortcut. */
export function isTyping({ target }: { target: EventTarget | null }): boolean {
  return !!(target as Element).closest(
    'input:not([type=checkbox], [type=file]), textarea, [contenteditable], [role=dialog]',
  );
}

export function Key({ children }: { children: string }): ReactNode {
  return <kbd>{IS_APPLE ? children.replace('Ctrl+', '⌘').replace('Alt+', '⌥') : children}</kbd>;
}

export function MenuHost(): ReactNode {
  const menu = useStore(opened);
  if (!menu) return null;
  const close = (): void => {
    flushSync(() => opened.set(null));
    (menu.opener as HTMLElement | null)?.focus({ preventScroll: true });
  };
  return (
    // A modal menu injects a style sheet, which the page's policy refuses.
    <Menu.Root open modal={false} key={`${menu.x} ${menu.y}`} onOpenChange={() => opened.set(null)}>
      <Menu.Trigger className="menu-anchor" tabIndex={-1} aria-label="Actions" style={{ left: menu.x, top: menu.y }} />
      <Menu.Content
        className="menu"
        align="start"
        loop
        collisionPadding={MARGIN}
        onEscapeKeyDown={close}
        onCloseAutoFocus={(event) => event.preventDefault()}
        onContextMenu={(event) => event.preventDefault()}
      >
        {menu.commands.map(({ label, icon: Icon, key, startsGroup, run }) => (
          <Menu.Item
            key={label}
            aria-keyshortcuts={key
              ?.replace('Ctrl', IS_APPLE ? 'Meta' : 'Control')
              .replace(/Up|Down|Left|Right/, 'Arrow$&')}
            className={startsGroup ? 'starts-group' : undefined}
            onSelect={(event) => {
              event.preventDefault();
              queueMicrotask(() => {
                close();
                run();
              });
            }}
          >
            <Icon />
            <span className="grow">{label}</span>
            {key && (
              <span aria-hidden>
                <Key>{key}</Key>
              </span>
            )}
          </Menu.Item>
        ))}
      </Menu.Content>
    </Menu.Root>
  );
}
