import type { z } from 'zod';
import { fieldsError } from './parse.ts';

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
  total?: number;
}

export function encodeCursor(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url');
}

export function decodeCursor<S extends z.ZodType>(schema: S, cursor: string | undefined): z.output<S> | undefined {
  if (cursor === undefined) return undefined;
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    const message = 'pass the nextCursor of the page before, with the same other parameters';
    throw fieldsError('invalid_request', [{ field: 'cursor', message }]);
  }
}

/** Makes a page. It reads one item more than it returns, so that the last page has no cursor. */
export async function takePage<Item>(
  source: AsyncIterable<Item> | Item[],
  limit: number,
  cursorOf: (last: Item) => unknown,
  size?: { maxBytes: number; bytesOf(item: Item): number },
): Promise<Page<Item>> {
  const items: Item[] = [];
  let bytes = 0;
  for await (const item of source) {
    if (items.length === limit || (size && bytes >= size.maxBytes))
      return { items, nextCursor: encodeCursor(cursorOf(items.at(-1) as Item)) };
    items.push(item);
    bytes += size?.bytesOf(item) ?? 0;
  }
  return { items, nextCursor: null };
}
