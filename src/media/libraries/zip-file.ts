import { createReadStream } from 'node:fs';
import { ZipArchive } from '../../formats/zip.ts';
import type { LocalFile } from '../plugin.ts';

export function openZip({ path, size }: LocalFile): Promise<ZipArchive> {
  return ZipArchive.open({ size, chunks: (start, end) => createReadStream(path, { start, end: end - 1 }) });
}
