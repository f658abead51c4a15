import { createReadStream } from 'node:fs';
import { z } from 'zod';
import { locationOf } from '../../blobs/open-storage.ts';
import { FoldexError, hasCode } from '../../common/errors.ts';
import { parse } from '../../common/parse.ts';
import { writeContextAt } from '../../tree/db/transaction.ts';
import { createFolder } from '../../tree/folders/create-folder.ts';
import { requireParent } from '../../tree/folders/locate.ts';
import type { Progress } from '../../tree/model/job.ts';
import { type DimInput, FolderRef } from '../../tree/model/requests.ts';
import type { Caller } from '../../tree/permissions/caller.ts';
import { deleteFolder } from '../../tree/trash/delete-folder.ts';
import { removeVariant } from '../../tree/variants/remove-variant.ts';
import { eachConcurrently } from '../concurrency.ts';
import type { Files } from '../files.ts';
import { fileType } from '../upload/place-file.ts';
import { allSteps, type Planning, planUpload, type Step, surplusFiles } from './plan-upload.ts';
import { refuseUnreadable, scanPaths } from './scan-paths.ts';

const WIDTH = 8;

export const UploadPathsInput = z.strictObject({
  /** The folder that takes them. Without it, the top of the tree. */
  to: FolderRef.optional(),
  /** A node type of the kind file. */
  type: z.string().optional(),
  /** Gives changed files a new revision. Without it, they are refused. */
  update: z.boolean().optional(),
  /** Trashes the files below the directories that these no longer have. */
  prune: z.boolean().optional(),
  dryRun: z.boolean().optional(),
});
export type UploadPathsInput = z.input<typeof UploadPathsInput>;

/** The counts are of files and folders together. */
export interface UploadResult {
  created: number;
  updated: number;
  unchanged: number;
  removed: number;
  /** The files that could not be read, or that the settings do not accept. Each has a warning. */
  refused: number;
  /** The size of the files that were sent. */
  bytes: number;
  warnings: string[];
  dryRun: boolean;
  seq: number;
}

export interface UploadRequest {
  readonly files: Files;
  readonly caller: Caller;
  readonly dim?: DimInput;
  report?(progress: Progress): void;
}

/** Uploads local files and directories. All is compared first, so a conflict comes before any write. */
export async function uploadPaths(
  request: UploadRequest,
  paths: readonly string[],
  given: UploadPathsInput,
): Promise<UploadResult> {
  const { files, caller, dim } = request;
  const { tree, storageOptions, blobs } = files.context;
  const input = parse(UploadPathsInput, given);
  const { dryRun = false } = input;
  const result: UploadResult = {
    created: 0,
    updated: 0,
    unchanged: 0,
    removed: 0,
    refused: 0,
    bytes: 0,
    warnings: [],
    dryRun,
    seq: 0,
  };
  const location = locationOf(storageOptions);
  const excluded = [storageOptions.dataDir, ...(location.kind === 'disk' ? [location.directory] : [])];
  const locals = await scanPaths(paths, { excluded, warn: (message) => result.warnings.push(message) });
  const { parentId, ...target } = await tree.read(async (reader) => {
    const { space } = reader.schema;
    const point = dim === undefined ? space.neutral : space.point(dim);
    const parent = await requireParent({ reader, caller, point }, input.to);
    return { point, type: fileType({ reader }, input.type), parentId: parent?.folder.id ?? null };
  });
  const planning = { tree, ...target, hasBytes: async (hash: string) => !!(await (await blobs()).stat(hash)) };
  const steps = await planUpload(planning, locals, parentId);
  if (!input.update) requireNoUpdates(steps);
  const surplus = input.prune ? await surplusFiles(planning, steps) : [];

  for (const { action } of allSteps(steps)) result[COUNTED_AS[action]]++;
  result.removed = surplus.length;
  if (!dryRun) {
    await sendAll(request, await makeFolders(request, planning, steps, parentId), input, result);
    await eachConcurrently(surplus, WIDTH, (id) => prune(request, planning, id, result));
  }
  return { ...result, seq: await tree.read(({ head }) => head.seq) };
}

const COUNTED_AS = { create: 'created', update: 'updated', mend: 'updated', keep: 'unchanged' } as const;

function requireNoUpdates(steps: Step[]): void {
  const changed = [...allSteps(steps)].filter(({ action }) => action === 'update');
  if (changed.length === 0) return;
  const examples = changed
    .slice(0, 3)
    .map(({ local }) => local.path)
    .join(', ');
  throw new FoldexError(
    'import_conflict',
    `The tree has other bytes for ${changed.length} of the files, such as ${examples}. Pass --update to store them as new revisions.`,
  );
}

type Sending = { step: Step; parentId: string | null };

/** Creates the missing folders, and resolves to the files that are to be sent. */
async function makeFolders(
  request: UploadRequest,
  planning: Planning,
  steps: Step[],
  parentId: string | null,
): Promise<Sending[]> {
  const { tree, point } = planning;
  const below = await Promise.all(
    steps.map(async (step): Promise<Sending[]> => {
      const { title, children } = step.local;
      if (!children) return step.action === 'keep' ? [] : [{ step, parentId }];
      const create = async (): Promise<string> =>
        (
          await tree.write(request.caller, (tx) =>
            createFolder(writeContextAt(tx, tx.schema.space.byKey(point.key) ?? point), { title, parent: parentId }),
          )
        ).value.folder.id;
      return makeFolders(request, planning, step.children, step.id ?? (await create()));
    }),
  );
  return below.flat();
}

async function sendAll(
  { files, caller, dim, report }: UploadRequest,
  all: Sending[],
  input: UploadPathsInput,
  result: UploadResult,
): Promise<void> {
  const service = files.as(caller, { dim });
  let done = 0;
  const send = async (
    { step: { local, id }, parentId }: Sending,
    turn: Promise<unknown>,
    pass: () => void,
  ): Promise<void> => {
    async function* content(): AsyncGenerator<Buffer> {
      try {
        yield* createReadStream(local.path, { highWaterMark: 1024 * 1024 });
      } catch (error) {
        refuseUnreadable(error as NodeJS.ErrnoException);
      }
    }
    if (id) {
      pass();
      await service.replace(id, content());
      return;
    }
    const bytes = await service.receive(local.title, content());
    try {
      // Files are received side by side, and placed in the order of their names.
      await turn;
      const placed = service.place(parentId ?? '/', [{ bytes, input: { title: local.title, type: input.type } }]);
      pass();
      await placed;
    } finally {
      await bytes.release();
    }
  };
  let last: Promise<unknown> = Promise.resolve();
  await eachConcurrently(all, WIDTH, async (sending) => {
    const { local, action } = sending.step;
    const turn = last;
    let pass = (): void => {};
    last = Promise.all([
      turn,
      new Promise<void>((resolve) => {
        pass = resolve;
      }),
    ]).then(() => {});
    try {
      await send(sending, turn, pass);
      result.bytes += local.size;
    } catch (error) {
      if (!hasCode(error, 'invalid_file', 'too_large')) throw error;
      result.warnings.push(`${local.path} is refused. ${error.message}`);
      result[COUNTED_AS[action]]--;
      result.refused++;
    } finally {
      pass();
      report?.({ done: ++done, total: all.length });
    }
  });
}

/** At a named point only that variant goes, so that pruning one language leaves the others. */
async function prune(
  { caller, dim }: UploadRequest,
  { tree }: Planning,
  id: string,
  result: UploadResult,
): Promise<void> {
  try {
    await tree.write(caller, async (tx) => {
      const lineage = await tx.lineage(id);
      const context = writeContextAt(tx, tx.schema.space.point(dim));
      if (lineage) await (dim === undefined ? deleteFolder : removeVariant)(context, lineage);
    });
  } catch (error) {
    if (!hasCode(error, 'in_use')) throw error;
    result.warnings.push(`A file is kept. ${error.message}`);
    result.removed--;
  }
}
