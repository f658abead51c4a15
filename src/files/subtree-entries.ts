import { hash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { SubtreeItem } from '../tree/folders/list-subtree.ts';
import type { FolderView } from '../tree/model/responses.ts';
import type { FileContext } from './context.ts';
import { DistinctNames, safeName } from './names.ts';

/** A directory or a file, as an archive or a download holds it. */
export interface Entry {
  /** Relative, with "/" between its steps. No two entries have the same, even where case is ignored. */
  readonly path: string;
  readonly modifiedAt: Date;
  /** Missing for a directory. */
  readonly content?: {
    readonly size: number;
    readonly hash: string;
    readonly mediaType: string;
    open(): Promise<Readable>;
  };
}

/** Lays a subtree out as directories and files. A record becomes a JSON file. */
export async function* entriesOf(context: FileContext, items: AsyncIterable<SubtreeItem>): AsyncGenerator<Entry> {
  const levels = [{ prefix: '', names: new DistinctNames() }];
  for await (const { folder: node, level } of items) {
    const { prefix, names } = levels[level] as (typeof levels)[number];
    const path = prefix + names.take(safeName(node.kind === 'record' ? `${node.title}.json` : node.title));
    if (node.kind === 'folder') levels[level + 1] = { prefix: `${path}/`, names: new DistinctNames() };
    yield { path, modifiedAt: new Date(node.updatedAt), content: contentOf(context, node) };
  }
}

function contentOf({ blobs }: FileContext, node: FolderView): Entry['content'] {
  const { file, id, externalId, type, title, properties } = node;
  if (file) return { ...file, open: async () => (await blobs()).read(file.hash) };
  if (node.kind === 'folder') return undefined;
  const json = Buffer.from(`${JSON.stringify({ id, externalId, type, title, properties }, null, 2)}\n`);
  return {
    size: json.length,
    hash: hash('sha256', json),
    mediaType: 'application/json',
    open: async () => Readable.from([json]),
  };
}
