import { counted, quoted } from '../ui/format.ts';
import type { Folder } from './api.ts';

/** The kinds that show in lists. Content shows only inside its parent. */
export const LISTED_KINDS: ('folder' | 'file' | 'record')[] = ['folder', 'file', 'record'];
export const ALL_KINDS: Folder['kind'][] = [...LISTED_KINDS, 'content'];

export function isItem({ kind }: Pick<Folder, 'kind'>): boolean {
  return kind === 'file' || kind === 'record';
}

/** Leaves out the nodes that lie inside another of them. */
export function outermost(nodes: Folder[]): Folder[] {
  const ids = new Set(nodes.map(({ id }) => id));
  return nodes.filter(({ ancestors }) => !ancestors.some(({ id }) => ids.has(id)));
}

/** One node by its title, and several by their number. */
export function nameOf(nodes: Folder[]): string {
  return nodes.length === 1 && nodes[0] ? quoted(nodes[0].title) : tallyOf(nodes);
}

export function tallyOf(nodes: Folder[]): string {
  const kinds = new Set(nodes.map(({ kind }) => kind));
  const [kind] = kinds;
  return counted(nodes.length, kinds.size === 1 && kind && kind !== 'content' ? kind : 'item');
}
