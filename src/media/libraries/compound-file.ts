import { readFileSync } from 'node:fs';
import CFB from 'cfb';
import type { LocalFile } from '../plugin.ts';

/** The streams at the top of a compound file. Those further down belong to embedded documents. */
export function openCompoundFile({ path }: LocalFile): Map<string, Buffer> {
  const { FileIndex, FullPaths } = CFB.read(readFileSync(path), { type: 'buffer' });
  const [root = ''] = FullPaths;
  const streams = new Map<string, Buffer>();
  for (const [at, { name, content }] of FileIndex.entries()) {
    if (content && FullPaths[at] === root + name)
      streams.set(name, Buffer.isBuffer(content) ? content : Buffer.from(content));
  }
  return streams;
}
