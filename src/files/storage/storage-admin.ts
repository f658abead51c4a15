import { randomUUID } from 'node:crypto';
import { Blobs } from '../../blobs/blobs.ts';
import type { Collected } from '../../blobs/collect.ts';
import { blobKey } from '../../blobs/layout.ts';
import { hashOf, putObject } from '../../blobs/objects.ts';
import { openStorage } from '../../blobs/open-storage.ts';
import type { Storage } from '../../blobs/storage.ts';
import { FoldexError, hasCode } from '../../common/errors.ts';
import { EXTRACTION } from '../../tree/model/file.ts';
import type { Progress } from '../../tree/model/job.ts';
import { pathOf } from '../../tree/model/lineage.ts';
import { eachConcurrently } from '../concurrency.ts';
import { type FileContext, SYSTEM } from '../context.ts';
import { isMissingBytes } from '../reading/extractions.ts';
import { namedHashes, unnamedAmong } from './named-bytes.ts';

export const GRACE_SECONDS = 24 * 3600;
const WIDTH = 4;

type Report = (progress: Progress) => void;

export interface StorageCheck {
  ok: boolean;
  url: string;
  /** The steps that were tried. The last one failed if it has an `error`. */
  steps: { step: 'list' | 'write' | 'read' | 'delete'; error: string | null }[];
}

/** Bytes that are not whole, with one file that names them. Its `path` is `null` in the trash. */
export interface LostBytes {
  hash: string;
  fileId: string;
  path: string | null;
}

export interface StorageVerification {
  ok: boolean;
  /** The number of distinct hashes. */
  checked: number;
  missing: LostBytes[];
  damaged: LostBytes[];
}

export interface StorageCopy extends StorageVerification {
  url: string;
  copied: number;
  /** Already there, and whole. */
  unchanged: number;
  bytes: number;
}

/** Tries each right that Foldex needs on an object of its own, and leaves nothing behind. */
export async function checkStorage(storage: Storage): Promise<StorageCheck> {
  const key = `checks/${randomUUID()}`;
  let hash = '';
  const attempts = {
    list: async () => {
      for await (const _ of storage.list('checks/')) break;
    },
    write: async () => {
      ({ hash } = await putObject(storage, key, [Buffer.from(key)]));
    },
    read: async () => {
      if ((await hashOf((await storage.read(key)) ?? [])) !== hash)
        throw new Error('Other bytes came back than were written.');
    },
    delete: async () => {
      await storage.delete(key);
      if (await storage.stat(key)) throw new Error('The object is still there.');
    },
  };
  const steps: StorageCheck['steps'] = [];
  for (const step of ['list', 'write', 'read', 'delete'] as const) {
    const error = await attempts[step]().then(
      () => null,
      (failure: Error) => failure.message,
    );
    steps.push({ step, error });
    if (error !== null && step !== 'read') break;
  }
  return { ok: steps.every(({ error }) => error === null), url: storage.url, steps };
}

/** Reads all bytes that any revision names, and compares their hashes. */
export async function verifyStorage(context: FileContext, report?: Report): Promise<StorageVerification> {
  const blobs = await context.blobs();
  return inspectAll(context, (hash) => blobs.verify(hash), report);
}

/** Fills another storage with all named bytes. What is whole there already stays, so it can be repeated. */
export async function copyStorage(context: FileContext, storageUrl: string, report?: Report): Promise<StorageCopy> {
  const source = await context.blobs();
  const target = new Blobs(await openStorage({ ...context.storageOptions, storageUrl }));
  const counts = { url: target.storage.url, copied: 0, unchanged: 0, bytes: 0 };
  const copyOne = async (hash: string): Promise<Condition> => {
    try {
      if ((await target.verify(hash)) === 'whole') counts.unchanged++;
      else {
        const { size } = await putObject(target.storage, blobKey(hash), await source.read(hash), { hash });
        counts.bytes += size;
        counts.copied++;
      }
    } catch (error) {
      if (isMissingBytes(error)) return 'missing';
      if (hasCode(error, 'invalid_file') || (error instanceof FoldexError && error.details.isDamaged)) return 'damaged';
      throw error;
    }
    for await (const { name, size } of source.listDerived(hash)) {
      const content = (await target.statDerived(hash, name))?.size !== size && (await source.readDerived(hash, name));
      if (content) await target.putDerived(hash, name, content);
    }
    return 'whole';
  };
  try {
    if (counts.url === source.storage.url)
      throw new FoldexError('invalid_request', `${counts.url} is the storage that is in use. Name another one.`);
    const verification = await inspectAll(context, copyOne, report);
    return { ...verification, ...counts };
  } finally {
    await target.close();
  }
}

export interface GcOptions {
  graceSeconds?: number;
  /** Spares bytes that this store has never read: they may belong to another store that uses the storage by mistake. */
  onlyKnown?: boolean;
  signal?: AbortSignal;
}

/** Deletes the bytes that nothing names, with all that was read and drawn from them. */
export async function collectGarbage(context: FileContext, options: GcOptions = {}): Promise<Collected> {
  const { tree } = context;
  const { graceSeconds = GRACE_SECONDS, onlyKnown, signal } = options;
  const extractionsOf = (hash: string): Promise<{ id: string }[]> =>
    tree.store.records.list(EXTRACTION, { after: `${hash}/`, before: `${hash}0` });
  return (await context.blobs()).collect({
    graceMs: graceSeconds * 1000,
    signal,
    async unused(hashes) {
      const unnamed = await unnamedAmong(tree, hashes);
      const known = onlyKnown && (await Promise.all(unnamed.map(extractionsOf)));
      return unnamed.filter((_, index) => !known || known[index]?.length);
    },
    async onDeleted(hash) {
      const extractions = await extractionsOf(hash);
      await tree.write(SYSTEM, async (tx) => {
        for (const { id } of extractions) tx.setRecord(EXTRACTION, id, undefined);
      });
    },
  });
}

type Condition = Awaited<ReturnType<Blobs['verify']>>;

async function inspectAll(
  { tree }: FileContext,
  inspect: (hash: string) => Promise<Condition>,
  report?: Report,
): Promise<StorageVerification> {
  const named = await namedHashes(tree);
  const lost = { missing: [] as LostBytes[], damaged: [] as LostBytes[] };
  let done = 0;
  await eachConcurrently(named, WIDTH, async ([hash, fileId]) => {
    const condition = await inspect(hash);
    report?.({ done: ++done, total: named.size });
    // Bytes may be purged and collected while this runs.
    if (condition === 'whole' || (await unnamedAmong(tree, [hash])).length > 0) return;
    const lineage = await tree.read((reader) => reader.lineage(fileId));
    lost[condition].push({ hash, fileId, path: lineage ? pathOf(lineage) : null });
  });
  return { ok: lost.missing.length + lost.damaged.length === 0, checked: named.size, ...lost };
}
