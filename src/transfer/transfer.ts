import type { Blobs } from '../blobs/blobs.ts';
import type { Log } from '../common/log.ts';
import { isOutage } from '../common/retry.ts';
import type { Jobs } from '../jobs/jobs.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import { NEOS_KEYS, type NeosKeys } from './formats/neos-node.ts';
import { boundHeapGrowth } from './heap-growth.ts';
import { importTarget } from './import/import-target.ts';
import { Uploads } from './import/uploads.ts';
import { ExportOptions, type ImportInput, ImportOptions } from './options.ts';
import { type Presets, withPreset } from './presets.ts';
import type { ImportResult } from './result.ts';
import type { Bytes, Export, ImportFile, TransferControl } from './streams.ts';

export type { Bytes, Export, ImportFile, TransferControl as Watch };

const IMPORT = 'import';

export interface Transfer {
  /** Checks all files, then writes them, in this process. */
  import(
    caller: Caller,
    files: readonly ImportFile[],
    options?: ImportInput,
    control?: TransferControl,
  ): Promise<ImportResult>;
  /** Stores the upload and queues an `import` job, whose result is an `ImportResult`. */
  startImport(caller: Caller, content: Bytes, options?: ImportInput): ReturnType<Jobs['start']>;
  /** Rejects before any content is produced if the export is refused. */
  export(caller: Caller, options?: ExportOptions, control?: Pick<TransferControl, 'signal'>): Promise<Export>;
  /** Deletes the uploads that no job needs any more, such as that of one that was cancelled before it ran. */
  tidy(): Promise<void>;
}

export interface TransferParts {
  readonly tree: Tree;
  readonly jobs: Jobs;
  readonly presets: Presets;
  readonly log: Log;
  readonly neosKeys?: NeosKeys;
  blobs(): Promise<Blobs>;
}

interface ImportJob {
  caller: Caller;
  options: ImportOptions;
}

/** The readers and writers are loaded on first use, so that no other command pays for them. */
export function createTransfer({ tree, jobs, presets, log, blobs, neosKeys = NEOS_KEYS }: TransferParts): Transfer {
  const uploads = new Uploads(tree.store.records, async (id) => (await jobs.find(id))?.state);
  const importing = async (
    caller: Caller,
    files: readonly ImportFile[],
    options: ImportOptions,
    control: TransferControl,
  ): Promise<ImportResult> =>
    (await import('./import/import-files.ts')).importFiles({ tree, caller, options, neosKeys, blobs }, files, control);
  const tidy = (): Promise<void> => uploads.tidy().catch((err) => log.warn({ err }, 'Deleting old uploads failed'));

  jobs.handle<ImportJob>(IMPORT, async ({ id, input, signal, report }) => {
    const earlier = await uploads.resultOf<ImportResult>(id);
    if (earlier) return earlier;
    // A service holds more than the command does, so its bound is tighter.
    boundHeapGrowth(30);
    const file = { name: 'upload', content: uploads.read(id) };
    try {
      const result = await importing(input.caller, [file], input.options, { signal, onProgress: report });
      await uploads.drop(id, result);
      return result;
    } catch (error) {
      // After an outage or a stop, the job runs again and needs its file.
      await (signal.aborted || isOutage(error) ? tidy() : uploads.drop(id));
      throw error;
    }
  });

  return {
    import: async (caller, files, input = {}, control = {}) =>
      importing(caller, files, withPreset(ImportOptions, input, presets), control),
    async startImport(caller, content, input = {}) {
      const options = withPreset(ImportOptions, input, presets);
      await tree.read((reader) => importTarget(reader, caller, options));
      await tidy();
      const id = await uploads.store(content);
      return jobs.start(IMPORT, { caller, options } satisfies ImportJob, caller.name, id);
    },
    async export(caller, input = {}, control = {}) {
      const options = withPreset(ExportOptions, input, presets);
      return (await import('./export/export-tree.ts')).exportTree({ tree, caller, options, neosKeys, blobs }, control);
    },
    tidy,
  };
}
