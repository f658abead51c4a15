import type { LucideIcon } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useLayoutEffect, useRef } from 'react';
import { createStore, useStore } from '../state/store.ts';

export interface Command {
  label: string;
  icon: LucideIcon;
  /** The key that runs the command in the tree, as `keyOf` writes it. */
  key?: string;
  startsGroup?: boolean;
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

export function Key({ children }: { children: string }): ReactNode {
  return <kbd>{IS_APPLE ? children.replace('Ctrl+', '⌘').replace('Alt+', '⌥') : children}</kbd>;
}

export function MenuHost(): ReactNode {
  const menu = useStore(opened);
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = ref.current;
    if (!menu || !element) return;
    element.style.left = `${Math.max(MARGIN, Math.min(menu.x, innerWidth - element.offsetWidth - MARGIN))}px`;
    element.style.top = `${Math.max(MARGIN, Math.min(menu.y, innerHeight - element.offsetHeight - MARGIN))}px`;
    element.querySelector('button')?.focus();
  }, [menu]);
  if (!menu) return null;

  const close = (): void => {
    (menu.opener as HTMLElement | null)?.focus({ preventScroll: true });
    opened.set(null);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const items = [...event.currentTarget.querySelectorAll('button')];
    const at = items.indexOf(document.activeElement as HTMLButtonElement);
    const next = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) items.at(next)?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    else return;
    event.preventDefault();
  };
  return (
    <div
      ref={ref}
      className="menu"
      role="menu"
      aria-label="Actions"
      onKeyDown={onKeyDown}
      // Safari does not focus a button that is clicked, so the menu would close before the click.
      onMouseDown={(event) => event.preventDefault()}
      onContextMenu={(event) => event.preventDefault()}
      onBlur={(event) => event.currentTarget.contains(event.relatedTarget) || opened.set(null)}
    >
      {menu.commands.map(({ label, icon: Icon, key, startsGroup, run }) => (
        <button
          key={label}
          type="button"
          role="menuitem"
          aria-keyshortcuts={key
            ?.replace('Ctrl', IS_APPLE ? 'Meta' : 'Control')
            .replace(/Up|Down|Left|Right/, 'Arrow$&')}
          className={startsGroup ? 'starts-group' : undefined}
          onClick={() => {
            close();
            run();
          }}
        >
          <Icon />
          <span className="grow">{label}</span>
          {key && (
            <span aria-hidden>
              <Key>{key}</Key>
            </span>
          )}
        </button>
      ))}
    </div>
  );
}
