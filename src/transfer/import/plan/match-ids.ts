import { FoldexError, quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import type { ReadContext, Reader } from '../../../tree/db/reader.ts';
import type { Lineage } from '../../../tree/model/lineage.ts';
import { externalKey } from '../../../tree/model/lookup-keys.ts';
import { type ImportContext, rowBatches } from '../staging/import-context.ts';
import type { StagedFolder } from '../staging/staged-folder.ts';
import { isKnown } from './rights.ts';

/** Finds the stored folder of each row that has an id. */
export async function matchIds(context: ImportContext): Promise<void> {
  const { staging, diagnostics, caller, point } = context;
  for await (const rows of rowBatches(staging, (row) => !staging.is(row, 'anchor'))) {
    const outcomes = await context.tree.read(async (reader) => {
      const scope = { reader, caller, point };
      const ids = rows.map((row) => staging.soleId(row));
      const live = await liveByExternalId(reader, ids.filter(Boolean));
      const find = async (row: number, id = ''): Promise<Lineage | undefined> =>
        id ? known(scope, live.get(id), id) : folderFor(scope, staging.staged(row));
      return Promise.allSettled(rows.map((row, at) => find(row, ids[at])));
    });
    for (const [at, outcome] of outcomes.entries()) {
      const row = rows[at] ?? 0;
      if (outcome.status === 'rejected') diagnostics.refusal(staging.location(row), outcome.reason);
      const id = outcome.status === 'fulfilled' ? outcome.value?.folder.id : undefined;
      if (id === undefined) continue;
      if (staging.owns(id)) {
        diagnostics.fault(
          staging.location(row),
          `This is the folder of ${diagnostics.where(staging.location(staging.rowOf(id)))} again.`,
        );
      } else staging.match(row, id);
    }
    context.report('matching', rows.at(-1) ?? 0, staging.size);
  }
}

async function folderFor(scope: ReadContext, staged: StagedFolder): Promise<Lineage | undefined> {
  const { reader } = scope;
  const { id, externalId, variants, stored } = staged;
  let found = id === undefined ? undefined : await reader.lineage(id);
  if (id !== undefined && !found && (await reader.folder(id))) {
    const cure = 'Restore or purge it first, or import a copy with --id-prefix.';
    throw new FoldexError('import_conflict', `The folder ${id} is in the trash. ${cure}`);
  }
  // A backup that has the folder's id describes that folder, and no other.
  if (!found && externalId !== undefined && !(stored && id)) found = await reader.byExternalId(externalId);
  for (const { identifier } of stored ? [] : variants) if (identifier) found ??= await byIdentifier(reader, identifier);
  return known(scope, found, externalId ?? id ?? variants.find(({ identifier }) => identifier)?.identifier ?? '');
}

function known(scope: ReadContext, found: Lineage | undefined, id: string): Lineage | undefined {
  if (!found || isKnown(scope, found)) return found;
  throw new FoldexError(
    'external_id_taken',
    `Another folder has the id ${quote(id)}. Keep them apart with --id-prefix.`,
  );
}

/** Looks up external ids without the reader's cache, which a million single-use ids would only evict. */
async function liveByExternalId(reader: Reader, ids: readonly string[]): Promise<Map<string | null, Lineage>> {
  const folders = ids.length > 0 ? await reader.snapshot.find(ids.map(externalKey)) : [];
  const lineages = await Promise.all(folders.map((folder) => reader.lineage(folder)));
  return new Map(lineages.filter((lineage) => !!lineage).map((lineage) => [lineage.folder.externalId, lineage]));
}

async function byIdentifier(reader: Reader, identifier: string): Promise<Lineage | undefined> {
  const [named, own] = await Promise.all([
    reader.byIdentifier(identifier),
    isUuid(identifier) && reader.lineage(identifier),
  ]);
  return named ?? (own || undefined);
}
