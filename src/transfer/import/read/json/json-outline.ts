import type { Cell } from '../table.ts';
import { isObject } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import { jsonValues, type Route } from './json-values.ts';

/** What a JSON file is like, without its bulk. */
export interface Outline {
  /** The first value at the top, with its long lists emptied. */
  readonly top: Cell;
  /** More values follow it, as in JSON Lines. */
  readonly isLines: boolean;
  /** The outermost lists of objects, by the keys that lead to them, with the first object of each. */
  readonly lists: readonly { keys: string[]; first: Record<string, Cell> }[];
  /** The first item, where the top is a list. */
  readonly firstItem: Cell;
}

export async function outlineOf(text: TextFile): Promise<Outline> {
  const tops: Cell[] = [];
  const lists = new Map<string, Outline['lists'][number]>();
  let firstItem: Cell;
  const isBulk = (route: Route): boolean => route[0] !== 'settings';
  for await (const batch of jsonValues(text, isBulk)) {
    for (const { route, value } of batch) {
      if (route.length === 0) tops.push(value);
      if (tops.length > 0 || route.indexOf(0) < route.length - 1) continue;
      if (route.length === 1) firstItem ??= value;
      const keys = route.filter((key) => key !== 0);
      if (isObject(value) && !lists.has(keys.join('.'))) lists.set(keys.join('.'), { keys, first: value });
    }
    if (tops.length > 1) break;
  }
  return { top: tops[0], isLines: tops.length > 1, lists: [...lists.values()], firstItem };
}
