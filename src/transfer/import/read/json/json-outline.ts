import type { Cell } from '../table.ts';
import { isObject } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import { jsonValues, type KeyPath } from './json-values.ts';

/** The structure of a JSON file, without the items of its lists. */
export interface JsonOutline {
  /** The first value at the top, with its long lists emptied. */
  readonly top: Cell;
  /** Whether more values follow the first, as in JSON Lines. */
  readonly isLines: boolean;
  /** The outermost lists of objects, by the keys that lead to them, with the first object of each. */
  readonly lists: readonly { keys: string[]; first: Record<string, Cell> }[];
  /** The first item, where the top is a list. */
  readonly firstItem: Cell;
}

export async function outlineOf(text: TextFile): Promise<JsonOutline> {
  const tops: Cell[] = [];
  const lists = new Map<string, JsonOutline['lists'][number]>();
  let firstItem: Cell;
  const isBulk = (keyPath: KeyPath): boolean => keyPath[0] !== 'settings';
  for await (const batch of jsonValues(text, isBulk)) {
    for (const { keyPath, value } of batch) {
      if (keyPath.length === 0) tops.push(value);
      if (tops.length > 0 || keyPath.indexOf(0) < keyPath.length - 1) continue;
      if (keyPath.length === 1) firstItem ??= value;
      const keys = keyPath.filter((key) => key !== 0);
      if (isObject(value) && !lists.has(keys.join('.'))) lists.set(keys.join('.'), { keys, first: value });
    }
    if (tops.length > 1) break;
  }
  return { top: tops[0], isLines: tops.length > 1, lists: [...lists.values()], firstItem };
}
