import type { Folder } from '../data/api.ts';
import { go, place } from './place.ts';
import { createPreference, createStore } from './store.ts';

export const expanded = createStore<ReadonlySet<string>>(new Set());
export const order = createPreference('order', ['position', 'title']);
/** The folders that are selected in the tree. */
export const treeSelection = createStore<{ nodes: Folder[]; clear(): void }>({ nodes: [], clear: () => {} });
/** The folder whose title is being edited in the tree. */
export const retitling = createStore<string | null>(null);
/** Set until the tree has scrolled to the current folder and taken the focus. */
export const wantsFocus = createStore(false);
/** Which of the two panes a narrow screen shows. */
export const pane = createStore<'tree' | 'main'>(place.get().folder || place.get().view !== 'tree' ? 'main' : 'tree');

export function expand(...ids: string[]): void {
  if (ids.some((id) => !expanded.get().has(id))) expanded.set(new Set([...expanded.get(), ...ids]));
}

export function collapse(...ids: string[]): void {
  const kept = new Set(expanded.get());
  for (const id of ids) kept.delete(id);
  if (kept.size < expanded.get().size) expanded.set(kept);
}

export function showInTree(folder: string): void {
  go({ view: 'tree', folder });
  wantsFocus.set(true);
}
