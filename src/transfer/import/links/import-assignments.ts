import { FoldexError } from '../../../common/errors.ts';
import { fieldsError } from '../../../common/parse.ts';
import { addAssociations, byFolder } from '../../../tree/associations/associations.ts';
import { setFolders } from '../../../tree/associations/set-folders.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import { type WriteContext, writeContextAt } from '../../../tree/db/transaction.ts';
import { requireFolder } from '../../../tree/folders/locate.ts';
import type { Association } from '../../../tree/model/model.ts';
import { may } from '../../../tree/permissions/caller.ts';
import { requireRightToChange } from '../../../tree/permissions/rights.ts';
import { lastPlaceOf } from '../../../tree/trash/trash.ts';
import type { ImportOptions } from '../../options.ts';
import type { DetectedFormat, ImportResult, PlannedChange } from '../../result.ts';
import type { ImportFile, TransferControl } from '../../streams.ts';
import { Diagnostics } from '../diagnostics.ts';
import { importTarget } from '../import-target.ts';
import { type Category, checkCategory, createCategory } from './categories.ts';
import { type AssignmentContext, Assignments, readAssignments } from './read-assignments.ts';

const OPTIONS: readonly (keyof ImportOptions)[] = [
  ...(['ref', 'link', 'dim', 'preset', 'under', 'dryRun', 'update', 'clearEmpty', 'createParents'] as const),
  ...(['partialPaths', 'where', 'idPrefix', 'separator', 'header', 'delimiter', 'encoding', 'sheet'] as const),
];
const BATCH = 1000;
const LISTED = 100;

/** What happens to a ref: it gets its first folders, it gains some, or its folders are replaced. */
type Action = 'create' | 'add' | 'replace';

/** Reads a table of refs and their categories, checks all of it, and only then writes. Its counts are of refs. */
export async function importAssignments(
  request: Pick<AssignmentContext, 'tree' | 'caller' | 'options'>,
  files: readonly ImportFile[],
  { signal, onProgress }: TransferControl,
): Promise<ImportResult> {
  const { tree, caller, options } = request;
  requireOptions(options);
  const context: AssignmentContext = {
    ...request,
    ...(await tree.read(async (reader) => ({
      point: reader.schema.space.point(options.dim),
      under: await importTarget(reader, caller, options),
    }))),
    diagnostics: new Diagnostics(files.map(({ name }) => name)),
    report(phase, done, total) {
      signal?.throwIfAborted();
      onProgress?.({ phase, done, total });
    },
  };
  const { diagnostics } = context;
  const assignments = new Assignments();
  const detected: DetectedFormat[] = [];
  for (const [file, content] of files.entries()) {
    await readAssignments(context, content, file, assignments).then(
      (format) => detected.push(format),
      (error) => diagnostics.refusal({ file, line: 0 }, error),
    );
  }
  const actions = await plan(context, assignments);
  diagnostics.requireNoFaults();
  if (!options.dryRun) await write(context, assignments, actions);

  const refsTo = (isCreated: boolean): string[] =>
    [...actions.keys()].filter((ref) => (actions.get(ref) === 'create') === isCreated);
  const [created, updated] = [refsTo(true), refsTo(false)];
  const listed = (action: PlannedChange['action'], refs: string[]): PlannedChange[] =>
    refs.slice(0, LISTED).map((ref) => ({
      action,
      titlePath: ref,
      detail: assignments.byRef
        .get(ref)
        ?.map(({ text }) => text)
        .join(' | '),
    }));
  return {
    created: created.length,
    updated: updated.length,
    unchanged: assignments.byRef.size - actions.size,
    removed: 0,
    warnings: diagnostics.warnings,
    dryRun: options.dryRun ?? false,
    files: detected,
    changes: options.dryRun ? [...listed('create', created), ...listed('update', updated)] : [],
    seq: await tree.read(({ head }) => head.seq),
  };
}

function requireOptions(options: ImportOptions): void {
  const errors = (Object.keys(options) as (keyof ImportOptions)[])
    .filter((field) => options[field] !== undefined && options[field] !== false && !OPTIONS.includes(field))
    .map((field) => ({ field, message: 'has no meaning for a table of assignments' }));
  if (options.ref === undefined) errors.push({ field: 'ref', message: 'name the column of refs, as in --ref sku' });
  if (options.link === undefined)
    errors.push({ field: 'link', message: 'name the column of categories, as in --link category' });
  if (options.clearEmpty && !options.update) errors.push({ field: 'clearEmpty', message: 'needs --update' });
  if (errors.length > 0) throw fieldsError('invalid_request', errors);
}

/** Compares the files with what is stored, and checks rights and limits. Refs that stay as they are get no action. */
async function plan(context: AssignmentContext, { byRef, categories }: Assignments): Promise<Map<string, Action>> {
  const { tree, caller, point, options, diagnostics } = context;
  const actions = new Map<string, Action>();
  const gains = new Map<Category, number>();
  for (const refs of batchesOf([...byRef.keys()])) {
    context.report('checking', actions.size, null);
    await tree.read(async (reader) => {
      const stored = await storedLinks({ reader, caller, point }, refs);
      for (const ref of refs) {
        const [wanted, links] = [byRef.get(ref) ?? [], stored.get(ref) ?? []];
        const rankOf = ({ folderId }: Association): number =>
          wanted.findIndex((category) => category.folderId === folderId);
        const lacking = wanted.filter(
          ({ folderId }) => !links.some((link) => link.folderId === folderId && link.key === null),
        );
        for (const category of lacking) gains.set(category, (gains.get(category) ?? 0) + 1);
        if (options.update && links.some((link) => link.rank !== rankOf(link))) actions.set(ref, 'replace');
        else if (lacking.length > 0) actions.set(ref, links.length === 0 ? 'create' : 'add');
        if (!options.update && links.some((link) => rankOf(link) < 0))
          diagnostics.warn(
            { file: 0, line: 0 },
            'Refs keep folders that the file does not list; --update replaces them',
            ref,
          );
      }
    });
  }
  for (const run of batchesOf([...categories.values()])) {
    await tree.read((reader) =>
      Promise.all(
        run.map((category) =>
          checkCategory({ reader, caller, point }, category, gains.get(category) ?? 0).catch((error) =>
            diagnostics.refusal(category, error),
          ),
        ),
      ),
    );
  }
  for (const category of categories.values())
    if (category.missing) diagnostics.warn(category, 'Missing categories are created', category.text);
  return actions;
}

/** The refs' associations with folders that the caller may know of. */
async function storedLinks(
  { reader, caller, point }: ReadContext,
  refs: string[],
): Promise<Map<string, Association[]>> {
  const byRef = new Map(refs.map((ref): [string, Association[]] => [ref, []]));
  const visits = [...byFolder(await reader.associations({ refs }))].map(async ([folderId, links]) => {
    if (!caller.admin && !may(caller, 'read', (await lastPlaceOf(reader, folderId)) ?? null, point)) return;
    for (const link of links) byRef.get(link.ref)?.push(link);
  });
  await Promise.all(visits);
  return byRef;
}

async function write(
  context: AssignmentContext,
  assignments: Assignments,
  actions: Map<string, Action>,
): Promise<void> {
  const { tree, caller, point, options } = context;
  const inTransaction = async <T>(work: (writeContext: WriteContext) => Promise<T>): Promise<T> =>
    (await tree.write(caller, (tx) => work(writeContextAt(tx, point)), { bulk: true })).value;
  // Folder by folder, so that each is written and indexed about once.
  const pairs = [...assignments.categories.values()].flatMap((category) =>
    category.refs.filter((ref) => actions.has(ref)).map((ref) => ({ ref, category })),
  );
  let done = 0;
  try {
    for (const category of assignments.categories.values())
      category.folderId ??= await inTransaction((writeContext) => createCategory(writeContext, category));
    for (const batch of batchesOf(pairs)) {
      const links = batch.map(({ ref, category }) => {
        // Without --update, a ref keeps the order of its folders, and the new ones follow.
        const rank =
          options.update || actions.get(ref) === 'create' ? assignments.byRef.get(ref)?.indexOf(category) : undefined;
        return { folderId: category.folderId ?? '', ref, key: null, rank };
      });
      await inTransaction((writeContext) => addLinks(writeContext, links));
      done += batch.length;
      context.report('writing', done, pairs.length);
    }
    for (const refs of batchesOf(
      [...actions.keys()].filter((ref) => actions.get(ref) === 'replace'),
      BATCH / 4,
    )) {
      context.report('writing', done, pairs.length);
      await inTransaction(async (writeContext) => {
        const foldersOf = (ref: string) =>
          Promise.all(
            (assignments.byRef.get(ref) ?? []).map(({ folderId = '' }) => requireFolder(writeContext, folderId)),
          );
        await setFolders(
          writeContext,
          new Map(await Promise.all(refs.map(async (ref) => [ref, await foldersOf(ref)] as const))),
        );
      });
    }
  } catch (error) {
    if (!(error instanceof FoldexError)) throw error;
    const state = `The import stopped after ${done} of ${pairs.length} assignments, and a repeat completes it.`;
    throw new FoldexError(error.code, `${error.message} ${state}`, error.details, { cause: error });
  }
}

async function addLinks(writeContext: WriteContext, links: Association[]): Promise<void> {
  const groups = [...byFolder(links)];
  const lineages = await Promise.all(groups.map(([folderId]) => requireFolder(writeContext, folderId)));
  for (const lineage of lineages) requireRightToChange(writeContext, lineage, { field: 'association' });
  const known = byFolder(await writeContext.reader.associations({ refs: [...new Set(links.map(({ ref }) => ref))] }));
  for (const [folderId, own] of groups)
    await addAssociations(writeContext.reader, folderId, own, known.get(folderId) ?? []);
}

function* batchesOf<T>(items: T[], size = BATCH): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
