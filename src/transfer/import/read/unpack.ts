import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import type { Scratch, ScratchFile } from '../../storage/scratch-file.ts';
import type { Bytes } from '../../streams.ts';
import { invalidFile, requireImportSize } from '../diagnostics.ts';

export function startsWith(file: ScratchFile, hex: string): boolean {
  return file.read(0, hex.length / 2).toString('hex') === hex;
}

/** Copies the input to a file that can be read again and again, and undoes gzip. */
export async function unpack(content: Bytes, scratch: Scratch, signal?: AbortSignal): Promise<ScratchFile> {
  const packed = scratch.file();
  for await (const chunk of content) {
    signal?.throwIfAborted();
    requireImportSize(packed.size + chunk.length);
    packed.append(chunk);
  }
  if (!startsWith(packed, '1f8b')) return packed;

  // Measured first, so that a small file cannot fill the disk.
  let size = 0;
  await gunzip(packed, signal, (chunk) => {
    size += chunk.length;
    requireImportSize(size);
  });
  const file = scratch.file();
  await gunzip(packed, signal, (chunk) => file.append(chunk));
  packed.close();
  return file;
}

async function gunzip(
  file: ScratchFile,
  signal: AbortSignal | undefined,
  take: (chunk: Buffer) => void,
): Promise<void> {
  const stream = createGunzip({ chunkSize: 256 * 1024 });
  // A failure of either side surfaces in the loop below.
  pipeline(file.chunks(), stream).catch(() => {});
  try {
    for await (const chunk of stream) {
      signal?.throwIfAborted();
      take(chunk);
    }
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
    throw invalidFile('The gzip data is damaged or cut short. Pack or copy the file again.');
  }
}
